package dev.eigenloop.synth.internal.plant.script;

import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Stream;

/** The commands that change variables without assigning them: clear, syms, load, and the calls of other scripts. */
final class Commands {
    /** These can assign any variable. */
    static final Set<String> OPAQUE =
            Set.of("load", "eval", "evalc", "evalin", "assignin", "run", "source", "uiopen", "uiload");

    private static final Set<String> ASSUMPTIONS = Set.of("real", "positive", "integer", "rational", "clear");

    private final Workspace workspace;
    private final Allowance allowance;
    private final ExpressionEvaluator evaluator;
    private final Assigner assigner;
    private final Predicate<String> isOtherScript;

    Commands(Workspace workspace, Allowance allowance, ExpressionEvaluator evaluator, Predicate<String> isOtherScript) {
        this.workspace = workspace;
        this.allowance = allowance;
        this.evaluator = evaluator;
        this.assigner = new Assigner(workspace, allowance, evaluator);
        this.isOtherScript = isOtherScript;
    }

    void follow(String name, List<String> words) {
        List<String> names =
                words.stream().filter(word -> !word.startsWith("-")).toList();
        if (name.equals("load")
                && names.size() > 1
                && names.size() == words.size()
                && names.stream().skip(1).allMatch(word -> word.matches("\\w+"))) {
            String cause = "\"load\" on line " + evaluator.line + " is not followed";
            names.stream().skip(1).forEach(each -> {
                if (workspace.variables.containsKey(each)) {
                    forget(each, cause, "");
                } else {
                    assigner.bind(each, evaluator.unknown(cause + ", and gives " + each));
                }
            });
        } else if (OPAQUE.contains(name)
                || words.contains("-regexp")
                || (words.isEmpty() && !name.startsWith("clear") && isOtherScript.test(name))) {
            String cause = "\"" + name + "\" on line " + evaluator.line + " is not followed";
            evaluator.hint = "; " + cause;
            List.copyOf(workspace.variables.keySet())
                    .forEach(each -> forget(each, cause, name.equals("load") ? Origin.MAYBE_LOADED : ""));
        } else if (name.equals("clear") || name.equals("clearvars")) {
            boolean everything = names.isEmpty()
                    || (name.equals("clear") && names.stream().anyMatch(word -> word.matches("all|variables|classes")));
            Predicate<String> listed = each -> names.stream()
                    .anyMatch(word -> word.endsWith("*")
                            ? each.startsWith(word.substring(0, word.length() - 1))
                            : word.equals(each.split("\\.", 2)[0]));
            boolean except = words.contains("-except") || words.contains("-x");
            allowance.spend(10L * workspace.events().size());
            workspace.clear(everything ? each -> true : except ? listed.negate() : listed, everything);
            evaluator.hint = everything ? "" : evaluator.hint;
        } else if (name.equals("syms")) {
            declare(names);
        }
    }

    /** Declares symbols. Functions such as x(t), and matrices of symbols, are unknown. */
    private void declare(List<String> words) {
        boolean ofMatrices = words.stream().anyMatch(word -> word.matches("[\\[\\d].*|matrix"));
        for (String word : words) {
            allowance.spend(200);
            List<String> names = Stream.of(word.split("\\W+"))
                    .filter(part -> part.matches("[A-Za-z]\\w*") && !ASSUMPTIONS.contains(part))
                    .toList();
            for (String name : names) {
                boolean isFunction = word.startsWith(name + "(");
                assigner.bind(
                        name,
                        isFunction || ofMatrices
                                ? evaluator.unknown(
                                        name + " is a symbolic function or matrix, and those of syms are not followed")
                                : evaluator.computed(
                                        "syms", List.of(), false, none -> Symbolic.of(evaluator.terms.symbol(name))));
            }
        }
    }

    private void forget(String name, String cause, String step) {
        String reason = cause + ", and may have changed " + name;
        allowance.spend(200);
        Optional.ofNullable(workspace.variables.get(name))
                .ifPresent(old -> assigner.bind(
                        name,
                        Traced.of(
                                new Value.Unknown(evaluator.line, reason, ExpressionEvaluator.isModel(old)),
                                step,
                                List.of(old))));
    }
}
