package dev.eigenloop.synth.internal.numerics.linalg;

import dev.eigenloop.runtime.error.RefusedException;
import dev.eigenloop.runtime.matrix.Matrix;
import dev.eigenloop.synth.model.Complex;
import dev.ludovic.netlib.lapack.JavaLAPACK;
import dev.ludovic.netlib.lapack.LAPACK;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.Random;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.IntPredicate;
import java.util.logging.Level;
import java.util.logging.Logger;
import java.util.stream.IntStream;
import org.netlib.util.doubleW;
import org.netlib.util.intW;

/**
 * The only class that calls LAPACK. The Java translation keeps state in static fields, so all calls take one lock; it
 * hangs on infinity, so all input is checked first.
 */
public final class Lapack {
    /** A = Z T Z^T with T quasi-triangular; {@code values} follow T's diagonal. */
    public record Schur(Matrix t, Matrix z, List<Complex> values) {}

    /** A = U diag(values) V^T, largest first; U and V have min(rows, columns) columns, or are square if asked. */
    public record Svd(Matrix u, List<Double> values, Matrix v) {}

    /** A = Q H Q^T with H upper Hessenberg. */
    public record Hessenberg(Matrix h, Matrix q) {}

    /** Held so that its level lasts. The library logs which implementation it chose. */
    private static final Logger LIBRARY_LOG = Logger.getLogger("dev.ludovic.netlib");

    /** LAPACK's multishift QR starts above the first size. Up to the second, the JVM takes longer to compile it than it saves. */
    private static final int MULTISHIFT_FROM = 75;

    private static final int MULTISHIFT_PAYS = 200;

    private static final LAPACK ROUTINES = load();

    private Lapack() {}

    /** Returns the eigenvalues, after balancing; conjugates are adjacent. About 10 n^3 operations. */
    public static synchronized List<Complex> eigenvalues(Matrix a) {
        int n = a.rows();
        double[] re = new double[n];
        double[] im = new double[n];
        if (avoidsMultishift(n)) {
            schurByDoubleShifts(byColumns(a), re, im, new double[0]);
        } else if (n > 0) {
            double[] none = new double[1];
            double[] work = workspace(n);
            call(
                    "eigenvalues",
                    info -> ROUTINES.dgeev(
                            "N", "N", n, byColumns(a), n, re, im, none, 1, none, 1, work, work.length, info));
        }
        return complex(re, im);
    }

    /** Returns eigenvalues and eigenvectors, after balancing. */
    public static synchronized Eigensystem modes(Matrix a) {
        int n = a.rows();
        double[] re = new double[n];
        double[] im = new double[n];
        double[] left = new double[n * n];
        double[] right = new double[n * n];
        double[] work = workspace(n);
        if (avoidsMultishift(n)) {
            modesByDoubleShifts(byColumns(a), re, im, left, right);
        } else if (n > 0) {
            call(
                    "eigenvectors",
                    info -> ROUTINES.dgeev(
                            "V", "V", n, byColumns(a), n, re, im, left, n, right, n, work, work.length, info));
        }
        Function<double[], ComplexMatrix> unpack = v -> new ComplexMatrix(
                Matrix.build(n, n, (i, j) -> v[(im[j] < 0 ? j - 1 : j) * n + i]),
                Matrix.build(n, n, (i, j) -> im[j] == 0 ? 0 : im[j] > 0 ? v[(j + 1) * n + i] : -v[j * n + i]));
        return new Eigensystem(complex(re, im), unpack.apply(right), unpack.apply(left));
    }

    /** Returns the finite values of s at which A - sE is singular, by QZ. Scale the pencil first. */
    public static synchronized List<Complex> eigenvalues(Matrix a, Matrix e) {
        int n = a.rows();
        double[] re = new double[n];
        double[] im = new double[n];
        double[] divisor = new double[n];
        double[] work = workspace(n);
        Random random = new Random(1);
        call("zeros", info -> {
            for (int verdict = 0; n > 0 && verdict < 4 && (verdict == 0 || info.val != 0); verdict++) {
                // QZ can stall on a cyclic pencil, which a rotation cures.
                Matrix turn = verdict == 0
                        ? Matrix.identity(n)
                        : svd(Dense.gaussian(random, n, n), true).u();
                ROUTINES.dggev(
                        "N",
                        "N",
                        n,
                        byColumns(turn.times(a).times(turn)),
                        n,
                        byColumns(turn.times(e).times(turn)),
                        n,
                        re,
                        im,
                        divisor,
                        new double[1],
                        1,
                        new double[1],
                        1,
                        work,
                        work.length,
                        info);
            }
        });
        return IntStream.range(0, n)
                .filter(i -> divisor[i] != 0)
                .mapToObj(i -> {
                    int upper = im[i] < 0 ? i - 1 : i;
                    return new Complex(re[upper], Math.copySign(im[upper], im[i])).times(1 / divisor[upper]);
                })
                .toList();
    }

    /** Returns the singular values, largest first. */
    public static synchronized List<Double> singularValues(Matrix a) {
        double[] values = new double[Math.min(a.rows(), a.columns())];
        double[] work = workspace(a.rows() + a.columns());
        if (values.length > 0) {
            call(
                    "singular values",
                    info -> ROUTINES.dgesvd(
                            "N",
                            "N",
                            a.rows(),
                            a.columns(),
                            byColumns(a),
                            a.rows(),
                            values,
                            new double[1],
                            1,
                            new double[1],
                            1,
                            work,
                            work.length,
                            info));
        }
        return Arrays.stream(values).boxed().toList();
    }

    public static synchronized Hessenberg hessenberg(Matrix a) {
        int n = a.rows();
        if (n <= 2) {
            return new Hessenberg(a, Matrix.identity(n));
        }
        double[] h = byColumns(a);
        double[] tau = new double[n];
        double[] work = workspace(n);
        call("Hessenberg form", info -> ROUTINES.dgehrd(n, 1, n, h, n, tau, work, work.length, info));
        double[] q = h.clone();
        call("Hessenberg form", info -> ROUTINES.dorghr(n, 1, n, q, n, tau, work, work.length, info));
        return new Hessenberg(Matrix.build(n, n, (i, j) -> i > j + 1 ? 0 : h[j * n + i]), matrix(n, n, q));
    }

    /** Returns the real Schur form, without balancing. About 25 n^3 operations. */
    public static synchronized Schur schur(Matrix a) {
        int n = a.rows();
        Hessenberg start = hessenberg(a);
        double[] t = byColumns(start.h);
        double[] z = byColumns(start.q);
        double[] re = new double[n];
        double[] im = new double[n];
        double[] work = workspace(n);
        if (n > 0) {
            call("Schur form", info -> ROUTINES.dhseqr("S", "V", n, 1, n, t, n, re, im, z, n, work, work.length, info));
        }
        return new Schur(matrix(n, n, t), matrix(n, n, z), complex(re, im));
    }

    /** Moves the eigenvalues whose places are chosen to the top left. Choosing one of a conjugate pair chooses both. */
    public static synchronized Schur reorder(Schur schur, IntPredicate leading) {
        int n = schur.t.rows();
        boolean[] select = new boolean[n];
        for (int i = 0; i < n; i++) {
            select[i] = leading.test(i);
        }
        double[] t = byColumns(schur.t);
        double[] z = byColumns(schur.z);
        double[] re = new double[n];
        double[] im = new double[n];
        double[] work = workspace(n);
        doubleW unused = new doubleW(0);
        if (n > 0) {
            call(
                    "separation of the modes",
                    info -> ROUTINES.dtrsen(
                            "N",
                            "V",
                            select,
                            n,
                            t,
                            n,
                            z,
                            n,
                            re,
                            im,
                            new intW(0),
                            unused,
                            unused,
                            work,
                            work.length,
                            new int[1],
                            1,
                            info));
        }
        return new Schur(matrix(n, n, t), matrix(n, n, z), complex(re, im));
    }

    /** Returns the singular value decomposition; with {@code square}, U and V span the null spaces too. */
    public static synchronized Svd svd(Matrix a, boolean square) {
        int m = a.rows();
        int n = a.columns();
        int least = Math.min(m, n);
        int left = square ? m : least;
        int right = square ? n : least;
        if (least == 0) {
            return new Svd(
                    Matrix.identity(m).block(0, 0, m, left),
                    List.of(),
                    Matrix.identity(n).block(0, 0, n, right));
        }
        double[] values = new double[least];
        double[] u = new double[m * left];
        double[] vt = new double[right * n];
        double[] work = workspace(m + n);
        String job = square ? "A" : "S";
        call(
                "singular values",
                info -> ROUTINES.dgesvd(
                        job, job, m, n, byColumns(a), m, values, u, m, vt, right, work, work.length, info));
        return new Svd(
                matrix(m, left, u),
                Arrays.stream(values).boxed().toList(),
                matrix(right, n, vt).transposed());
    }

    /** Solves A X = B by LU with row pivoting. Empty if A is exactly singular or X overflows. */
    public static synchronized Optional<Matrix> solve(Matrix a, Matrix b) {
        int n = a.rows();
        double[] x = byColumns(b);
        intW info = new intW(0);
        if (x.length > 0) {
            ROUTINES.dgesv(n, b.columns(), byColumns(a), n, new int[n], x, n, info);
        }
        return Optional.of(matrix(n, b.columns(), x)).filter(solution -> info.val == 0 && solution.isFinite());
    }

    /** Solves op(S) X + X T = C for quasi-triangular S and T, where op transposes if asked. */
    public static synchronized Matrix sylvester(Matrix s, boolean transposed, Matrix t, Matrix c) {
        int m = s.rows();
        int n = t.rows();
        double[] x = byColumns(c);
        doubleW scale = new doubleW(1);
        if (x.length > 0) {
            // A status of 1 only says that close eigenvalues were nudged apart; callers check their results.
            ROUTINES.dtrsyl(
                    transposed ? "T" : "N", "N", 1, m, n, byColumns(s), m, byColumns(t), n, x, m, scale, new intW(0));
        }
        return matrix(m, n, x).times(1 / scale.val);
    }

    private static boolean avoidsMultishift(int n) {
        return n > MULTISHIFT_FROM && n <= MULTISHIFT_PAYS;
    }

    /**
     * The first steps of dgeev, with the plain QR iteration. It finds the Schur form and its vectors too, unless there is no room
     * for them in z. Returns what undoes the balancing on left ("L") or right ("R") eigenvectors.
     */
    private static BiConsumer<String, double[]> schurByDoubleShifts(double[] t, double[] re, double[] im, double[] z) {
        int n = re.length;
        boolean whole = z.length > 0;
        intW low = new intW(0);
        intW high = new intW(0);
        double[] scale = new double[n];
        double[] tau = new double[n];
        double[] work = workspace(n);
        call("eigenvalues", info -> {
            ROUTINES.dgebal("B", n, t, n, low, high, scale, info);
            ROUTINES.dgehd2(n, low.val, high.val, t, n, tau, work, info);
            if (whole) {
                System.arraycopy(t, 0, z, 0, t.length);
                ROUTINES.dorghr(n, low.val, high.val, z, n, tau, work, work.length, info);
            }
            for (int j = 0; j < n; j++) {
                Arrays.fill(t, j * n + Math.min(n, j + 2), (j + 1) * n, 0);
                re[j] = t[j * n + j];
            }
            ROUTINES.dlahqr(
                    whole, whole, n, low.val, high.val, t, n, re, im, low.val, high.val, whole ? z : t, n, info);
        });
        return (side, vectors) -> call(
                "eigenvectors", info -> ROUTINES.dgebak("B", side, n, low.val, high.val, scale, n, vectors, n, info));
    }

    private static void modesByDoubleShifts(double[] t, double[] re, double[] im, double[] left, double[] right) {
        int n = re.length;
        double[] work = workspace(n);
        BiConsumer<String, double[]> unbalance = schurByDoubleShifts(t, re, im, left);
        System.arraycopy(left, 0, right, 0, left.length);
        call(
                "eigenvectors",
                info -> ROUTINES.dtrevc(
                        "B", "B", new boolean[n], n, t, n, left, n, right, n, n, new intW(0), work, info));
        for (String side : List.of("L", "R")) {
            double[] vectors = side.equals("L") ? left : right;
            unbalance.accept(side, vectors);
            // A pair's vector takes two columns.
            for (int j = 0; j < n; j += im[j] == 0 ? 1 : 2) {
                Matrix vector = Matrix.column(Arrays.copyOfRange(vectors, j * n, (j + (im[j] == 0 ? 1 : 2)) * n));
                System.arraycopy(vector.times(1 / vector.norm()).toArray(), 0, vectors, j * n, vector.rows());
            }
        }
    }

    private static LAPACK load() {
        LIBRARY_LOG.setLevel(Level.OFF);
        // Else the library unpacks native code, which prints to stderr when the system has no LAPACK.
        System.getProperties().putIfAbsent("dev.ludovic.netlib.lapack.allowNative", "false");
        return JavaLAPACK.getInstance();
    }

    private static void call(String result, Consumer<intW> routine) {
        intW info = new intW(0);
        routine.accept(info);
        if (info.val != 0) {
            throw new RefusedException("the " + result + " could not be computed; the model is too ill-conditioned");
        }
    }

    private static double[] workspace(int size) {
        return new double[80 * size + 200];
    }

    private static double[] byColumns(Matrix a) {
        if (!a.isFinite()) {
            throw new RefusedException("the computation overflowed; rescale the model, or ask for less extreme poles");
        }
        return a.transposed().toArray();
    }

    private static Matrix matrix(int rows, int columns, double[] byColumns) {
        return Matrix.build(rows, columns, (i, j) -> byColumns[j * rows + i]);
    }

    private static List<Complex> complex(double[] re, double[] im) {
        return IntStream.range(0, re.length)
                .mapToObj(i -> new Complex(re[i], im[i]))
                .toList();
    }
}
