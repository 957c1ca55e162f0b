package dev.eigenloop.synth.internal.plant.script;

import dev.eigenloop.runtime.error.BadInputException;
import dev.eigenloop.synth.internal.numerics.linalg.Dense;
import dev.eigenloop.synth.internal.plant.symbolic.Calculus;
import dev.eigenloop.synth.internal.plant.symbolic.LinearSystems;
import dev.eigenloop.synth.internal.plant.symbolic.PolynomialRatio;
import dev.eigenloop.synth.internal.plant.symbolic.Term;
import dev.eigenloop.synth.internal.plant.symbolic.Terms;
import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.Stream;

/** The functions of the symbolic toolbox that lead from equations to a linear model. */
final class SymbolicFunctions {
    private final Terms terms;
    private final Calculus calculus;

    SymbolicFunctions(Terms terms) {
        this.terms = terms;
        calculus = new Calculus(terms);
    }

    /** Returns a function of that toolbox, or with {@code ofSymbols} the symbolic form of a function of numbers. */
    Optional<Arguments.Function> named(String name, boolean ofSymbols) {
        return Optional.ofNullable(
                switch (name) {
                    case "sym" -> one(this::declared);
                    case "simplify", "expand", "collect", "vpa" -> one(in -> matrix(in.between(1, 3), 0));
                    case "subs" -> one(this::substituted);
                    case "diff" -> one(this::derivative);
                    case "jacobian" -> one(this::jacobian);
                    case "solve" -> this::solved;
                    case "numden" -> this::fraction;
                    case "coeffs" -> this::allCoefficients;
                    case "sym2poly" -> one(this::coefficients);
                    default -> ofSymbols ? ofSymbols(name).orElse(null) : null;
                });
    }

    /** Returns the names of the symbols in a value. */
    List<String> symbolsIn(Symbolic value) {
        return calculus.symbols(value.entries()).stream().map(Term::firstSymbol).toList();
    }

    /** Gives the symbols of these names these values. */
    Value substituted(Value value, List<String> names, List<Value> values) {
        return substituted(
                Symbolic.from(value), names.stream().map(terms::symbol).toList(), scalars(values));
    }

    private Optional<Arguments.Function> ofSymbols(String name) {
        if (Terms.isFunction(name)) {
            return Optional.of(one(in -> {
                Symbolic a = Symbolic.from(in.between(1, 1).get(0));
                return a.with(a.entries().stream()
                        .map(entry -> terms.function(name, entry))
                        .toList());
            }));
        }
        return Optional.ofNullable(
                switch (name) {
                    case "inv" ->
                        one(in -> new SymbolicArithmetic(terms)
                                .power(in.between(1, 1).get(0), -1));
                    case "det" ->
                        one(in -> Symbolic.of(new LinearSystems(terms)
                                .determinant(
                                        Symbolic.from(in.between(1, 1).get(0)).byColumn())));
                    case "sum" ->
                        one(in ->
                                Symbolic.of(vector(in.between(1, 1), 0).stream().reduce(Term.of(0), terms::plus)));
                    case "transpose", "diag", "reshape", "repmat", "fliplr", "flipud" -> rearranging(name, 1);
                    case "blkdiag", "horzcat", "vertcat" -> rearranging(name, Integer.MAX_VALUE);
                    default -> null;
                });
    }

    /** The first arguments are matrices, and the others sizes. */
    private static Arguments.Function rearranging(String name, int matrices) {
        return one(in -> Symbolic.rearranged(
                in.all().stream().limit(matrices).toList(),
                serials -> MatrixFunctions.named(name)
                        .orElseThrow()
                        .apply(new Arguments(
                                name,
                                Stream.concat(
                                                serials.stream(),
                                                in.all().stream().skip(matrices))
                                        .toList(),
                                1))
                        .get(0)));
    }

    /** The entries of sym('x', size) are x1, x2 in a vector, and x1_1, x1_2 in a matrix. */
    private Value declared(Arguments in) {
        if (!(in.between(1, 3).get(0) instanceof Value.Chars name)) {
            return matrix(in.between(1, 1), 0);
        }
        if (!name.text().matches("[A-Za-z]\\w*") || name.text().equals("pi")) {
            throw in.unread();
        }
        if (in.count() == 1 || in.get(1) instanceof Value.Chars) {
            return Symbolic.of(terms.symbol(name.text()));
        }
        int[] size = Arrays.stream(in.vector(1)).mapToInt(in::whole).toArray();
        if (size.length == 0 || size.length > 2) {
            throw in.unread();
        }
        int columns = size[size.length - 1];
        return Symbolic.build(
                size[0],
                columns,
                (i, j) -> terms.symbol(name.text()
                        + (Math.min(size[0], columns) == 1 ? String.valueOf(i + j + 1) : (i + 1) + "_" + (j + 1))));
    }

    private Value substituted(Arguments in) {
        if (in.count() == 2 && in.get(1) instanceof Value.Struct values) {
            return substituted(
                    in.get(0),
                    List.copyOf(values.fields().keySet()),
                    List.copyOf(values.fields().values()));
        }
        return substituted(Symbolic.from(in.between(3, 3).get(0)), symbols(in.get(1)), listed(in.get(2)));
    }

    private Value substituted(Symbolic value, List<Term> symbols, List<Term> values) {
        if (symbols.size() != values.size()) {
            throw new BadInputException("subs needs one value for each symbol");
        }
        Map<Term, Term> changes = new HashMap<>();
        Dense.range(0, symbols.size()).forEach(k -> changes.putIfAbsent(symbols.get(k), values.get(k)));
        return value.with(calculus.substituted(value.entries(), changes));
    }

    /** Without its symbol, diff may mean differences, or a symbol that MATLAB picks. */
    private Value derivative(Arguments in) {
        Symbolic f = Symbolic.from(in.between(1, 3).get(0));
        List<Term> by = in.count() == 1
                ? calculus.symbols(f.entries())
                : in.get(1) instanceof Numbers ? List.of() : symbols(in.get(1));
        if (by.size() != 1) {
            throw in.unread();
        }
        List<Term> entries = f.entries();
        for (int left = in.count() == 3 ? in.size(2) : 1; left > 0; left--) {
            entries = calculus.derivatives(entries, by.get(0));
        }
        return f.with(entries);
    }

    private Value jacobian(Arguments in) {
        List<Term> f = vector(in.between(2, 2), 0);
        List<Term> by = symbols(in.get(1));
        Numbers.requireSize(f.size(), by.size());
        return Symbolic.of(
                f.size(),
                by.size(),
                by.stream().flatMap(x -> calculus.derivatives(f, x).stream()).toList());
    }

    /** The equations come first, and then as many unknowns. One result for several unknowns is a struct. */
    private List<Value> solved(Arguments in) {
        List<Term> all = in.between(1, 16).all().stream()
                .flatMap(part -> listed(part).stream())
                .toList();
        List<Term> equations = all.subList(0, (all.size() + 1) / 2);
        List<Term> unknowns = all.size() == 1 ? calculus.symbols(all) : all.subList(equations.size(), all.size());
        if (!unknowns.stream().allMatch(Term::isSymbol) || unknowns.isEmpty()) {
            throw in.unread();
        }
        List<Value> root = new LinearSystems(terms)
                .root(equations, unknowns).stream().map(Symbolic::of).toList();
        Map<String, Value> fields = new LinkedHashMap<>();
        Dense.range(0, root.size()).forEach(k -> fields.put(unknowns.get(k).firstSymbol(), root.get(k)));
        return in.wanted() == 1 && root.size() > 1 ? List.of(new Value.Struct(fields)) : root;
    }

    /** MATLAB scales both parts to whole coefficients, so only their ratio is the same as there. */
    private List<Value> fraction(Arguments in) {
        Term term = scalars(in.between(1, 1).all()).get(0);
        PolynomialRatio ratio = PolynomialRatio.of(term, terms);
        Term x = term.isNumber() ? term : terms.symbol(term.firstSymbol());
        return Stream.of(ratio.numerator(), ratio.denominator())
                .map(p -> Symbolic.of(Arrays.stream(p)
                        .mapToObj(Term::of)
                        .reduce(Term.of(0), (sum, next) -> terms.plus(terms.times(sum, x), next))))
                .toList();
    }

    /** With 'All', coeffs gives what sym2poly does. Without it, the zeros are left out. */
    private List<Value> allCoefficients(Arguments in) {
        if (!(in.between(2, 3).get(in.count() - 1) instanceof Value.Chars option
                        && option.text().equalsIgnoreCase("all"))
                || (in.count() == 3
                        && !symbols(in.get(1))
                                .containsAll(calculus.symbols(
                                        Symbolic.from(in.get(0)).entries())))) {
            throw in.unread();
        }
        return List.of(coefficients(new Arguments(in.function(), List.of(in.get(0)), 1)));
    }

    private Value coefficients(Arguments in) {
        PolynomialRatio ratio =
                PolynomialRatio.of(scalars(in.between(1, 1).all()).get(0), terms);
        if (ratio.denominator().length > 1) {
            throw new BadInputException(in.function() + " needs a polynomial");
        }
        return Numbers.row(ratio.numerator());
    }

    private List<Term> symbols(Value value) {
        List<Term> symbols = (value instanceof Value.Cells cells ? cells.items() : List.of(value))
                .stream()
                        .flatMap(item ->
                                item instanceof Value.Chars name && name.text().matches("[A-Za-z]\\w*")
                                        ? Stream.of(terms.symbol(name.text()))
                                        : Symbolic.from(item).entries().stream())
                        .toList();
        if (!symbols.stream().allMatch(Term::isSymbol)) {
            throw new BadInputException("only plain symbols can be replaced, or differentiated by");
        }
        return symbols;
    }

    private static List<Term> listed(Value value) {
        return value instanceof Value.Cells cells
                ? scalars(cells.items())
                : Symbolic.from(value).entries();
    }

    private static List<Term> scalars(List<Value> values) {
        List<Symbolic> all = values.stream().map(Symbolic::from).toList();
        if (all.stream().anyMatch(each -> each.entries().size() != 1)) {
            throw new BadInputException("a matrix stands where one symbolic expression is needed");
        }
        return all.stream().map(each -> each.get(0, 0)).toList();
    }

    private static List<Term> vector(Arguments in, int index) {
        Symbolic value = Symbolic.from(in.get(index));
        if (Math.min(value.rows(), value.columns()) != 1) {
            throw in.unread();
        }
        return value.entries();
    }

    private static Value matrix(Arguments in, int index) {
        return in.get(index) instanceof Symbolic symbolic ? symbolic : in.numbers(index);
    }

    private static Arguments.Function one(Function<Arguments, Value> function) {
        return in -> List.of(function.apply(in));
    }
}
