package dev.eigenloop.synth.internal.plant.script;

import dev.eigenloop.runtime.error.BadInputException;
import dev.eigenloop.runtime.matrix.Matrix;
import dev.eigenloop.synth.internal.numerics.linalg.ComplexMatrix;
import dev.eigenloop.synth.model.Complex;
import dev.eigenloop.synth.model.Plant;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.BiFunction;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;

/** A real or complex matrix; a logical one is the result of a comparison. */
public record Numbers(Matrix re, Optional<Matrix> im, boolean logical) implements Value {
    /** The most rows or columns: the coefficients of a polynomial with a root for each state. */
    static final int LONGEST = Plant.MAX_STATES + 1;

    static final Numbers EMPTY = of(Matrix.zeros(0, 0));

    public Numbers {
        im = im.filter(part -> part.norm() != 0);
    }

    public static Numbers of(Matrix real) {
        return new Numbers(real, Optional.empty(), false);
    }

    static Numbers of(double value) {
        return of(Matrix.column(value));
    }

    static Numbers of(Complex value) {
        return new Numbers(
                Matrix.column(value.re()),
                value.isReal() ? Optional.empty() : Optional.of(Matrix.column(value.im())),
                false);
    }

    static Numbers of(boolean truth) {
        return of(truth ? 1 : 0).asLogical();
    }

    static Numbers row(double... entries) {
        return build(1, entries.length, (i, j) -> Complex.real(entries[j]));
    }

    /** Refuses a size past the limit before it allocates anything. */
    static Numbers build(long rows, long columns, BiFunction<Integer, Integer, Complex> entry) {
        requireSize(rows, columns);
        int width = (int) columns;
        double[] imaginary = new double[(int) rows * width];
        Matrix real = Matrix.build((int) rows, width, (i, j) -> {
            Complex value = entry.apply(i, j);
            imaginary[i * width + j] = value.im();
            return value.re();
        });
        return new Numbers(
                real,
                Arrays.stream(imaginary).allMatch(value -> value == 0)
                        ? Optional.empty()
                        : Optional.of(Matrix.build((int) rows, width, (i, j) -> imaginary[i * width + j])),
                false);
    }

    static void requireSize(long rows, long columns) {
        if (Math.max(rows, columns) > LONGEST) {
            throw new BadInputException("a " + rows + "x" + columns + " matrix is past the limit of " + Plant.MAX_STATES
                    + " states, inputs or outputs");
        }
    }

    /** Returns a value as numbers, or refuses it. */
    static Numbers from(Value value) {
        if (value instanceof Numbers numbers) {
            return numbers;
        }
        throw new BadInputException(
                value instanceof Symbolic symbolic
                        ? symbolic.lack()
                        : value.kind() + " stands where numbers are needed");
    }

    public int rows() {
        return re.rows();
    }

    public int columns() {
        return re.columns();
    }

    public int count() {
        return rows() * columns();
    }

    public boolean isVector() {
        return Math.min(rows(), columns()) == 1;
    }

    /** Returns the entries column by column. */
    public List<Complex> entries() {
        return IntStream.range(0, count())
                .mapToObj(k -> get(k % rows(), k / rows()))
                .toList();
    }

    Complex get(int row, int column) {
        return new Complex(re.get(row, column), im.isPresent() ? im.get().get(row, column) : 0);
    }

    Numbers asLogical() {
        return new Numbers(re, im, true);
    }

    Numbers map(UnaryOperator<Complex> function) {
        return build(rows(), columns(), (i, j) -> function.apply(get(i, j)));
    }

    ComplexMatrix complex() {
        return im.map(part -> new ComplexMatrix(re, part)).orElseGet(() -> ComplexMatrix.real(re));
    }

    String shape() {
        return rows() + "x" + columns();
    }

    @Override
    public String kind() {
        return im.isPresent() ? "complex" : "a " + shape() + " matrix";
    }

    @Override
    public long size() {
        return (im.isPresent() ? 2L : 1L) * count();
    }

    @Override
    public Matrix real(String name) {
        return im.isPresent() ? Value.super.real(name) : re;
    }
}
