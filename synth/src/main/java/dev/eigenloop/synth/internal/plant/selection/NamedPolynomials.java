package dev.eigenloop.synth.internal.plant.selection;

import dev.eigenloop.synth.internal.plant.script.Numbers;
import dev.eigenloop.synth.internal.plant.script.Origin;
import dev.eigenloop.synth.internal.plant.script.Traced;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;

/** The numerators and denominators that go together by their names, and the loops that a script closes on them by hand. */
final class NamedPolynomials {
    /** Beyond this, a script is no block diagram. */
    private static final int MOST_PAIRS = 40;

    private record Pair(Traced above, Traced below, Candidate candidate) {}

    /** Those named as numG and denG are. */
    private final List<Pair> spelt = new ArrayList<>();

    /** Those named as np and dp are, which may as well be a count and some distances. */
    private final List<Pair> initialled = new ArrayList<>();

    NamedPolynomials(Assignments assignments) {
        Map<String, Traced> last = assignments.last;
        last.forEach((path, above) -> {
            String full = path.replace("numerator", "denominator")
                    .replace("num", "den")
                    .replace("Num", "Den")
                    .replace("NUM", "DEN");
            boolean isSpelt = !full.equals(path);
            Optional.ofNullable(last.get(
                            isSpelt ? full : path.replaceFirst("^n", "d").replaceFirst("^N", "D")))
                    .filter(below -> !below.name().equals(path))
                    .filter(below -> isSpelt || (isRow(above, 1) && isRow(below, 2) && initialled.size() < MOST_PAIRS))
                    .ifPresent(below -> (isSpelt ? spelt : initialled)
                            .add(new Pair(
                                    above,
                                    below,
                                    Candidates.ofPolynomials(
                                            Candidate.Kind.NAMED, above, below, assignments.line(below), Set.of()))));
        });
    }

    /** Returns those whose names alone make them models. */
    List<Candidate> models() {
        return spelt.stream().map(Pair::candidate).toList();
    }

    /** Returns the blocks that a candidate was multiplied out of, if it has a controller among them or closes their loop. */
    List<Candidate> blocksOfLoop(Candidate whole) {
        if ((spelt.isEmpty() && initialled.isEmpty()) || Roles.saysPlant(whole)) {
            return List.of();
        }
        Set<Origin> lineage = whole.dynamics().lineage();
        List<Pair> blocks = Stream.concat(spelt.stream().limit(MOST_PAIRS), initialled.stream())
                .filter(pair -> !pair.below.origin().equals(whole.dynamics()) && lineage.contains(pair.below.origin()))
                .toList();
        if (blocks.isEmpty() || lineage.stream().anyMatch(step -> step.step.matches("d?ss|tf|zpk"))) {
            return List.of();
        }
        // The D of numD may stand for a delay.
        long controllers = blocks.stream()
                .filter(pair -> Roles.isController(pair.candidate)
                        && !pair.below.origin().computation().step.equals("pade"))
                .count();
        boolean isLoop = (controllers > 0 && controllers < blocks.size())
                || lineage.stream()
                        .filter(step -> step.step.equals("+") && step.parents.size() == 2)
                        .limit(MOST_PAIRS)
                        .anyMatch(sum -> closes(sum, blocks));
        return isLoop ? blocks.stream().map(Pair::candidate).toList() : List.of();
    }

    /** Tells whether a sum adds a block's numerator to its denominator: d + k n. */
    private static boolean closes(Origin sum, List<Pair> blocks) {
        List<Set<Origin>> sides = sum.parents.stream().map(Origin::lineage).toList();
        return blocks.stream()
                .anyMatch(block -> Stream.of(0, 1)
                        .anyMatch(side -> sides.get(side).contains(block.below.origin())
                                && sides.get(1 - side).contains(block.above.origin())
                                && !sides.get(1 - side).contains(block.below.origin())));
    }

    private static boolean isRow(Traced part, int shortest) {
        return part.value() instanceof Numbers row && row.rows() == 1 && row.columns() >= shortest;
    }
}
