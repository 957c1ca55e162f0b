package dev.eigenloop.synth.internal.plant.script;

import dev.eigenloop.runtime.error.BadInputException;
import dev.eigenloop.runtime.matrix.Matrix;
import dev.eigenloop.synth.internal.numerics.linalg.Lapack;
import dev.eigenloop.synth.internal.plant.lti.Discretization;
import dev.eigenloop.synth.internal.plant.lti.Interconnection;
import dev.eigenloop.synth.internal.plant.lti.LinearModel;
import dev.eigenloop.synth.internal.plant.lti.Polynomials;
import dev.eigenloop.synth.internal.plant.lti.Rational;
import dev.eigenloop.synth.internal.plant.lti.StateModel;
import dev.eigenloop.synth.internal.plant.lti.TransferMatrix;
import dev.eigenloop.synth.model.Complex;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** The functions of the control toolbox that make, connect, convert and take apart models. */
public final class ModelFunctions {
    /** The functions whose result is a model, whether or not it is worked out. */
    private static final Set<String> MAKERS = Set.of(
            "ss dss tf zpk filt pid pidstd frd series parallel feedback append minreal sminreal c2d d2c d2d ss2ss canon balreal balred modred connect lft augstate absorbDelay prescale"
                    .split(" "));

    private ModelFunctions() {}

    /** Makes a model as a script would, from values in a file. */
    public static Value.Model make(String function, List<Value> arguments) {
        return (Value.Model) named(function)
                .orElseThrow()
                .apply(new Arguments(function, arguments, 1))
                .get(0);
    }

    static boolean makesModel(String name) {
        return MAKERS.contains(name);
    }

    static Optional<Arguments.Function> named(String name) {
        return Optional.ofNullable(
                switch (name) {
                    case "ss", "dss" -> withProperties(ModelFunctions::stateSpace);
                    case "tf", "zpk", "filt" -> ModelFunctions::transfer;
                    case "pid" -> withProperties(ModelFunctions::pid);
                    case "minreal" ->
                        in -> List.of(
                                in.between(1, 2).get(0) instanceof Value.Model model
                                                && model.system() instanceof TransferMatrix
                                        ? model
                                        : unreadMinreal());
                    case "series" -> ModelFunctions::series;
                    case "parallel" ->
                        in -> List.of(ModelAlgebra.apply(
                                Operator.PLUS, in.between(2, 2).all()));
                    case "feedback" -> ModelFunctions::feedback;
                    case "append" ->
                        in -> model(in.all().stream()
                                .map(ModelAlgebra::system)
                                .reduce((all, next) -> Interconnection.joined(all, next, true, true))
                                .orElseThrow(in::unread));
                    case "c2d" -> ModelFunctions::sampled;
                    case "dcgain" -> ModelFunctions::steadyGain;
                    case "ssdata" -> ModelFunctions::matrices;
                    case "tf2ss" -> in -> controllerForm(in.between(2, 2).real(0), in.vector(1));
                    case "zp2tf" ->
                        in -> {
                            Rational entry = factored(in.between(3, 3).get(0), in.get(1), in.scalar(2));
                            return List.of(
                                    Numbers.row(Polynomials.padded(
                                            entry.numerator(),
                                            Math.max(entry.numerator().length, entry.denominator().length))),
                                    Numbers.row(entry.denominator()));
                        };
                    default -> null;
                });
    }

    private static Value unreadMinreal() {
        throw new BadInputException("minreal of a model in state space chooses new states, and is not worked out");
    }

    private static Arguments.Function withProperties(Function<Arguments, Value.Model> maker) {
        return in -> List.of(ModelProperties.setAll(
                maker.apply(in.leading()), in.all().subList(in.leading().count(), in.count())));
    }

    private static Value.Model stateSpace(Arguments in) {
        if (in.count() == 1) {
            return converted(in.get(0));
        }
        int matrices = in.function().equals("dss") ? 5 : 4;
        // Octave also takes A and B alone, or with C.
        in.between(matrices == 5 ? 5 : 2, matrices + 1);
        Function<Integer, Matrix> part =
                i -> i < in.count() ? in.get(i).real("ABCDE".substring(i, i + 1)) : Matrix.zeros(0, 0);
        StateModel model = StateModel.of(
                part.apply(0),
                part.apply(1),
                part.apply(2),
                part.apply(3),
                in.count() > matrices ? ModelProperties.period(in.get(matrices)) : 0);
        return new Value.Model(matrices == 5 ? model.withE(part.apply(4)) : model);
    }

    private static List<Value> transfer(Arguments in) {
        if (in.count() > 0 && in.get(0) instanceof Value.Chars variable) {
            boolean discrete = variable.text().matches("[zq]");
            if (!discrete && !variable.text().matches("[sp]")) {
                throw in.unread();
            }
            double period = in.between(1, discrete ? 2 : 1).count() == 2
                    ? ModelProperties.period(in.get(1))
                    : discrete ? LinearModel.UNSPECIFIED : 0;
            return model(TransferMatrix.of(new Rational(1, List.of(Complex.ZERO), List.of(), 0), period));
        }
        boolean ascending = in.function().equals("filt")
                || (in.function().equals("tf")
                        && in.all().stream()
                                .anyMatch(value -> value instanceof Value.Chars chars
                                        && chars.text().matches("[zq]\\^-1")));
        return withProperties(given ->
                        given.count() == 1 ? converted(given.get(0)) : new Value.Model(entries(given, ascending)))
                .apply(in);
    }

    private static TransferMatrix entries(Arguments in, boolean ascending) {
        int parts = in.function().equals("zpk") ? 3 : 2;
        double period = in.between(parts, parts + 1).count() > parts
                ? ModelProperties.period(in.get(parts))
                : ascending ? LinearModel.UNSPECIFIED : 0;
        int[] size = in.all().stream()
                .filter(Value.Cells.class::isInstance)
                .findFirst()
                .map(Indexing::size)
                .orElse(new int[] {1, 1});
        if (in.all().stream()
                        .limit(parts)
                        .anyMatch(value -> value instanceof Value.Cells && !Arrays.equals(Indexing.size(value), size))
                || (parts == 3 && !Arrays.equals(Indexing.size(in.get(2)), size))) {
            throw new BadInputException("the parts of " + in.function() + " differ in size");
        }
        return TransferMatrix.build(size[0], size[1], period, (i, j) -> {
            Arguments own = new Arguments(
                    in.function(),
                    in.all().stream()
                            .map(value -> value instanceof Value.Cells cells ? cells.get(i, j) : value)
                            .toList(),
                    1);
            if (parts == 3) {
                return factored(own.get(0), own.get(1), in.real(2).get(i, j));
            }
            int length = Math.max(own.vector(0).length, own.vector(1).length);
            return ascending
                    ? Rational.of(Arrays.copyOf(own.vector(0), length), Arrays.copyOf(own.vector(1), length))
                    : Rational.of(own.vector(0), own.vector(1));
        });
    }

    /** A zero at infinity is no factor, and empty text is as empty as []. */
    private static Rational factored(Value zeros, Value poles, double gain) {
        return new Rational(
                gain,
                Polynomials.paired((zeros.equals(new Value.Chars("")) ? Numbers.EMPTY : Numbers.from(zeros))
                        .entries().stream()
                                .filter(zero -> !Double.isInfinite(zero.re()))
                                .toList()),
                Polynomials.paired(Numbers.from(poles).entries()),
                0);
    }

    /** Returns kp + ki / s + kd s / (tf s + 1). */
    private static Value.Model pid(Arguments in) {
        in.between(1, 4);
        double[] gains = Arrays.copyOf(
                IntStream.range(0, in.count()).mapToDouble(in::scalar).toArray(), 4);
        return new Value.Model(TransferMatrix.of(
                Rational.of(gains[0])
                        .plus(Rational.of(new double[] {gains[1]}, new double[] {1, 0}))
                        .plus(Rational.of(new double[] {gains[2], 0}, new double[] {gains[3], 1})),
                0));
    }

    private static List<Value> series(Arguments in) {
        if (in.count() == 4 && in.all().stream().allMatch(Numbers.class::isInstance)) {
            return List.of(
                    Numbers.row(Polynomials.product(in.vector(0), in.vector(2))),
                    Numbers.row(Polynomials.product(in.vector(1), in.vector(3))));
        }
        return List.of(
                ModelAlgebra.apply(Operator.TIMES, List.of(in.between(2, 2).get(1), in.get(0))));
    }

    private static List<Value> feedback(Arguments in) {
        LinearModel back =
                in.between(1, 3).count() == 1 ? TransferMatrix.of(Matrix.column(1)) : ModelAlgebra.system(in.get(1));
        return model(Interconnection.feedback(
                ModelAlgebra.system(in.get(0)),
                in.count() == 3 && in.scalar(2) > 0 ? Interconnection.negated(back) : back));
    }

    private static List<Value> sampled(Arguments in) {
        if (!(in.between(2, 3).get(0) instanceof Value.Model model)) {
            StateModel held = Discretization.byHold(
                    StateModel.of(in.between(3, 3).real(0), in.real(1), Matrix.zeros(0, 0), Matrix.zeros(0, 0), 0),
                    in.scalar(2));
            return List.of(Numbers.of(held.a()), Numbers.of(held.b()));
        }
        String method = in.count() == 2
                ? "zoh"
                : in.get(2) instanceof Value.Chars chars ? chars.text().toLowerCase(Locale.ROOT) : "";
        if (!method.matches("z|zoh|tustin|bilin")) {
            throw new BadInputException("c2d is worked out only by the methods zoh and tustin");
        }
        return List.of(new Value.Model(
                method.startsWith("z")
                        ? Discretization.byHold(model.system(), in.scalar(1))
                        : Discretization.byTustin(model.system(), in.scalar(1)),
                model.properties()));
    }

    private static List<Value> matrices(Arguments in) {
        StateModel model = ModelAlgebra.system(in.between(1, 1).get(0)).realised();
        if (model.e().isPresent()) {
            throw new BadInputException("ssdata of a descriptor model would invert E");
        }
        return Stream.concat(ModelProperties.matrices(model).stream(), Stream.of(Matrix.column(model.period())))
                .<Value>map(Numbers::of)
                .toList();
    }

    /** Returns D + C (p E - A)^-1 B at p = 0, or at p = 1 in discrete time. */
    private static List<Value> steadyGain(Arguments in) {
        StateModel model = ModelAlgebra.system(in.between(1, 1).get(0)).realised();
        if (model.order() == 0) {
            return List.of(Numbers.of(model.d()));
        }
        Matrix pencil = model.e()
                .orElse(Matrix.identity(model.order()))
                .times(model.period() == 0 ? 0 : 1)
                .minus(model.a());
        Matrix state = Lapack.solve(pencil, model.b())
                .orElseThrow(() -> new BadInputException("dcgain of a model that integrates is not worked out"));
        return List.of(Numbers.of(
                model.c().rows() == 0 ? state : model.d().plus(model.c().times(state))));
    }

    /** MATLAB's states, since a gain in the script may act on them. Each row of the numerators is an output. */
    private static List<Value> controllerForm(Matrix numerators, double[] denominator) {
        double[] below = Polynomials.trimmed(denominator);
        int n = below.length - 1;
        double[][] above =
                Stream.of(numerators.toRows()).map(Polynomials::trimmed).toArray(double[][]::new);
        if (n < 1 || Stream.of(above).anyMatch(row -> row.length > n + 1)) {
            throw new BadInputException("tf2ss needs a proper transfer function with a pole");
        }
        Matrix padded = Matrix.of(
                Stream.of(above).map(row -> Polynomials.padded(row, n + 1)).toArray(double[][]::new));
        Matrix d = Matrix.build(above.length, 1, (i, j) -> padded.get(i, 0) / below[0]);
        return Stream.of(
                        Matrix.build(n, n, (i, j) -> i == 0 ? 0.0 - below[j + 1] / below[0] : i == j + 1 ? 1 : 0),
                        Matrix.build(n, 1, (i, j) -> i == 0 ? 1 : 0),
                        Matrix.build(
                                above.length,
                                n,
                                (i, j) -> (padded.get(i, j + 1) - d.get(i, 0) * below[j + 1]) / below[0]),
                        d)
                .<Value>map(Numbers::of)
                .toList();
    }

    /** A conversion between ss, tf and zpk changes nothing here. */
    private static Value.Model converted(Value value) {
        return value instanceof Value.Model model ? model : new Value.Model(ModelAlgebra.system(value));
    }

    private static List<Value> model(LinearModel system) {
        return List.of(new Value.Model(system));
    }
}
