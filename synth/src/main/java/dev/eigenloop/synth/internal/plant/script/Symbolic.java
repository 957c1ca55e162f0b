package dev.eigenloop.synth.internal.plant.script;

import dev.eigenloop.runtime.error.BadInputException;
import dev.eigenloop.runtime.matrix.Matrix;
import dev.eigenloop.synth.internal.numerics.linalg.Dense;
import dev.eigenloop.synth.internal.plant.symbolic.Term;
import dev.eigenloop.synth.model.Complex;
import java.util.ArrayList;
import java.util.List;
import java.util.function.BiFunction;
import java.util.function.Function;

/** A matrix of symbolic expressions, column by column. One that has no symbol left becomes {@link Numbers}. */
record Symbolic(int rows, int columns, List<Term> entries) implements Value {
    static Value build(int rows, int columns, BiFunction<Integer, Integer, Term> entry) {
        Numbers.requireSize(rows, columns);
        return of(
                rows,
                columns,
                Dense.range(0, rows * columns).stream()
                        .map(k -> entry.apply(k % rows, k / rows))
                        .toList());
    }

    static Value of(int rows, int columns, List<Term> entries) {
        return entries.stream().allMatch(Term::isNumber)
                ? Numbers.build(
                        rows,
                        columns,
                        (i, j) -> Complex.real(entries.get(j * rows + i).value()))
                : new Symbolic(rows, columns, entries);
    }

    static Value of(Term term) {
        return of(1, 1, List.of(term));
    }

    /** Returns a value as terms, or refuses it. */
    static Symbolic from(Value value) {
        if (value instanceof Symbolic symbolic) {
            return symbolic;
        }
        Matrix real = value.real("a part of a symbolic expression");
        return new Symbolic(
                real.rows(),
                real.columns(),
                Numbers.of(real).entries().stream()
                        .map(entry -> Term.of(entry.re()))
                        .toList());
    }

    /** Applies what only moves entries about and fills with zeros, by applying it to the entries' serial numbers. */
    static Value rearranged(List<Value> parts, Function<List<Value>, Value> rearrangement) {
        List<Term> all = new ArrayList<>(List.of(Term.of(0)));
        List<Value> serials = new ArrayList<>();
        for (Value part : parts) {
            Symbolic matrix = from(part);
            int first = all.size();
            all.addAll(matrix.entries);
            serials.add(
                    Numbers.build(matrix.rows, matrix.columns, (i, j) -> Complex.real(first + j * matrix.rows + i)));
        }
        Numbers moved = Numbers.from(rearrangement.apply(serials));
        return build(
                moved.rows(),
                moved.columns(),
                (i, j) -> all.get((int) moved.re().get(i, j)));
    }

    static boolean isAmong(List<Value> values) {
        return values.stream().anyMatch(Symbolic.class::isInstance);
    }

    Term get(int row, int column) {
        return entries.get(column * rows + row);
    }

    List<List<Term>> byColumn() {
        return Dense.range(0, columns).stream()
                .map(j -> entries.subList(j * rows, (j + 1) * rows))
                .toList();
    }

    Value with(List<Term> others) {
        return of(rows, columns, others);
    }

    /** Says why it is not a matrix of numbers. */
    String lack() {
        return entries.stream()
                .map(Term::firstSymbol)
                .filter(name -> !name.isEmpty())
                .findFirst()
                .map(name -> name + " is symbolic, and subs has given it no value")
                .orElse("it is a symbolic equation");
    }

    @Override
    public String kind() {
        return "a symbolic expression";
    }

    @Override
    public long size() {
        return 6L * entries.size();
    }

    @Override
    public Matrix real(String name) {
        throw new BadInputException(lack());
    }
}
