package dev.eigenloop.synth.internal.design.outputfeedback.search;

import dev.eigenloop.synth.internal.design.placement.JordanStructure;
import dev.eigenloop.synth.internal.design.problem.PoleRegion;
import dev.eigenloop.synth.model.Complex;
import dev.eigenloop.synth.model.DesignRequest;
import java.util.List;
import java.util.Optional;
import java.util.Random;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.stream.Stream;

/**
 * What an output feedback should do.
 *
 * @param poles those to place; none if the region is the whole goal
 * @param jordan the blocks at each of them, if any were chosen
 * @param fixed the modes that the stations cannot move
 * @param region where every other pole must lie
 * @param comfort how far inside it they should lie if they can, in 1/s
 * @param groups the independent groups of stations
 */
public record SearchGoal(
        List<Complex> poles,
        Optional<JordanStructure> jordan,
        List<Complex> fixed,
        PoleRegion region,
        double comfort,
        List<List<Integer>> groups,
        DesignRequest.Objective objective,
        long seed) {
    /** Returns the poles that are not free. */
    List<Complex> held() {
        return Stream.concat(poles.stream(), fixed.stream()).toList();
    }

    /** Returns the random numbers of one start of a search. */
    Random random(int start) {
        return new Random(new SplittableRandom(seed * 1_000_003 + start).nextLong());
    }

    boolean hasRepeats() {
        return Set.copyOf(poles).size() < poles.size();
    }
}
