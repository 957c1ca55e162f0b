package dev.eigenloop.synth.internal.plant.selection;

import dev.eigenloop.synth.internal.plant.lti.Rational;
import dev.eigenloop.synth.internal.plant.lti.TransferMatrix;
import dev.eigenloop.synth.internal.plant.script.Origin;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Pattern;

/** What a model is for, by the names that control engineers give, and by the functions that made it. */
final class Roles {
    /** Ranks of a name: any, one that is usual for a plant or any other system, and one that says "plant". */
    static final int ANY = 1;

    static final int USUAL = 2;
    static final int PLANT = 3;

    private static final Pattern SAYS_PLANT =
            Pattern.compile("(?i)p(_?[sz])?|p_\\w+|p\\d|[gh]_?p(_?[szd]|\\d)?|.*(plant|process|strecke).*");
    private static final Pattern USUAL_FOR_PLANT =
            Pattern.compile("(?i)g(_?[sz]|\\d+|o)?|(sys|system|model)(_?(ss|tf|ol|s|\\d+))?");
    private static final Pattern CONTROLLER = Pattern.compile(
            "(?i)[ckd](_?[a-z]|\\d+|_\\w+)?|r(_?[sz])?|g_?c[iv]|[gh]_?[cr](_?[sz]|\\d+|_\\w+)?|([gh]_?)?(pi|pd)\\d*|.*(ctrl|contr|compens|pid|lead|lag\\b|lag_|regl|regul|filt).*|(comp|reg)\\d*");
    private static final Pattern LOOP = Pattern.compile("(?i)[ts]|.*(cl|closed.*|mf|ref|des|desired)\\d*|cl_.*");

    private static final Pattern LOOP_GAIN =
            Pattern.compile("(?i)l(_\\w+|[sz]|\\d*)|gh.*|ol.*|.*ol\\d*|.*(open|loop).*");

    /** What comes out of these is a gain or a controller. */
    private static final Set<String> DESIGNS = Set.of(
            "lqr dlqr lqrd lqry lqi lqe dlqe lqg lqgreg place acker care dare icare idare kalman reg estim pid pidstd pidtune hinfsyn h2syn mixsyn"
                    .split(" "));

    private static final Set<String> CLOSES_LOOP = Set.of("feedback", "cloop", "lft");

    private Roles() {}

    static int rank(Candidate candidate) {
        if (candidate.uses().contains(Candidate.Use.DESIGN) || matches(SAYS_PLANT, candidate)) {
            return PLANT;
        }
        return candidate.variables().size() > 1 || matches(USUAL_FOR_PLANT, candidate) ? USUAL : ANY;
    }

    static boolean isController(Candidate candidate) {
        return (candidate.model().origin().computation().step.startsWith("pid")
                || (rank(candidate) != PLANT && matches(CONTROLLER, candidate))
                || (rank(candidate) == ANY && isOfPidGains(candidate)));
    }

    static boolean isNamedAsLoop(Candidate candidate) {
        return rank(candidate) != PLANT && matches(LOOP, candidate);
    }

    static boolean designs(Origin step) {
        return DESIGNS.contains(step.step);
    }

    static boolean closesLoop(Origin step) {
        return CLOSES_LOOP.contains(step.step);
    }

    /** Tells whether a name says "plant" in more than the one letter, which may also stand for proportional control. */
    static boolean saysPlant(Candidate candidate) {
        return matches(SAYS_PLANT, candidate) && !ownName(candidate).orElse("").matches("(?i)p\\d?");
    }

    /** Kp alone is as often the gain of a process. */
    private static boolean isOfPidGains(Candidate candidate) {
        Origin sum = candidate.model().origin().computation();
        return sum.step.equals("+")
                && sum.lineage().stream()
                        .map(step -> step.name.toLowerCase(Locale.ROOT))
                        .toList()
                        .containsAll(List.of("kp", "ki"));
    }

    /** An ideal PID has more zeros than poles, and no plant has. */
    static boolean isImproper(Candidate candidate) {
        return candidate
                .system()
                .filter(system -> system instanceof TransferMatrix transfer
                        && !transfer.all().allMatch(Rational::isProper))
                .isPresent();
    }

    /** A lead, a lag and a PI have one zero and one pole. */
    static boolean isLeadOrLag(Candidate candidate) {
        return candidate.system().orElse(null) instanceof TransferMatrix transfer
                && transfer.all()
                        .allMatch(entry ->
                                entry.zeros().size() == 1 && entry.poles().size() == 1);
    }

    /** Nearly every plant has more poles than zeros, and few controllers have. */
    static boolean isStrictlyProper(Candidate candidate) {
        return candidate.system().orElse(null) instanceof TransferMatrix transfer
                ? transfer.all()
                        .allMatch(entry -> entry.gain() == 0
                                || entry.zeros().size() < entry.poles().size())
                : candidate.states().filter(states -> states.d().norm() == 0).isPresent();
    }

    /** Tells whether a model is what feedback gave, and not something that was then made of that. */
    static boolean isResultOfLoop(Candidate candidate) {
        Origin step = candidate.model().origin().computation();
        return closesLoop(
                step.step.equals("minreal") && !step.parents.isEmpty()
                        ? step.parents.get(0).computation()
                        : step);
    }

    /** Tells whether a name is that of a loop's gain, such as L, GH or sys_ol. */
    static boolean isNamedAsLoopGain(Candidate candidate) {
        return matches(LOOP_GAIN, candidate);
    }

    private static boolean matches(Pattern pattern, Candidate candidate) {
        return ownName(candidate)
                .filter(name -> pattern.matcher(name).matches())
                .isPresent();
    }

    /** Polynomials go by what follows "num", or the "n" of a block, and sysG by its G; but sysc is continuous. Matrices have no such name. */
    private static Optional<String> ownName(Candidate candidate) {
        String own = candidate.name().substring(candidate.name().lastIndexOf('.') + 1);
        return candidate.kind() == Candidate.Kind.OBJECT
                ? Optional.of(own.replaceFirst("(?i)^(sys|tf|ss)_?(?=[kgp]\\d*$)", ""))
                : Optional.of(own)
                        .filter(name ->
                                name.matches(candidate.kind() == Candidate.Kind.NAMED ? "(?i)n.+" : "(?i)num.+"))
                        .map(name -> name.replaceFirst("(?i)n(um(erator)?)?_?", ""));
    }
}
