package dev.eigenloop.synth.internal.plant.script;

import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;

/** The commands that change variables without assigning them: clear, syms, load, and the calls of other scripts. */
final class Commands {
    /** These can assign any variable. */
    static final Set<String> OPAQUE =
            Set.of("load", "eval", "evalc", "evalin", "assignin", "run", "source", "uiopen", "uiload");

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
        if (OPAQUE.contains(name)
                || words.contains("-regexp")
                || (words.isEmpty() && !name.startsWith("clear") && isOtherScript.test(name))) {
            String cause = "\"" + name + "\" on line " + evaluator.line + " is not followed";
            evaluator.hint = "; " + cause;
            List.copyOf(workspace.variables.keySet())
                    .forEach(each -> forget(each, cause + ", and may have changed " + each));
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
            names.forEach(each -> assigner.bind(each, evaluator.unknown(each + " is symbolic")));
        }
    }

    private void forget(String name, String reason) {
        allowance.spend(200);
        Optional.ofNullable(workspace.variables.get(name))
                .ifPresent(old -> assigner.bind(
                        name,
                        Traced.of(
                                new Value.Unknown(evaluator.line, reason, ExpressionEvaluator.isModel(old)),
                                "",
                                List.of(old))));
    }
}
