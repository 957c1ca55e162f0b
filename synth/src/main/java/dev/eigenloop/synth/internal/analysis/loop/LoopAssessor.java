package dev.eigenloop.synth.internal.analysis.loop;

import dev.eigenloop.runtime.error.RefusedException;
import dev.eigenloop.runtime.internal.check.LawCheck;
import dev.eigenloop.runtime.internal.rig.RigSignals;
import dev.eigenloop.runtime.law.Controller;
import dev.eigenloop.runtime.law.Law;
import dev.eigenloop.runtime.law.Signal;
import dev.eigenloop.runtime.matrix.Matrix;
import dev.eigenloop.synth.internal.numerics.descriptor.DescriptorPlants;
import dev.eigenloop.synth.internal.numerics.linalg.Dense;
import dev.eigenloop.synth.internal.numerics.linalg.Eigensystem;
import dev.eigenloop.synth.internal.numerics.linalg.Lapack;
import dev.eigenloop.synth.internal.numerics.system.StateSpace;
import dev.eigenloop.synth.internal.numerics.system.TimeBase;
import dev.eigenloop.synth.model.Assessment;
import dev.eigenloop.synth.model.Complex;
import dev.eigenloop.synth.model.Plant;
import dev.eigenloop.synth.model.WorstCase;
import java.math.BigDecimal;
import java.math.MathContext;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.function.UnaryOperator;

/** Measures a closed loop. */
public final class LoopAssessor {
    /** The poles of a delay lie within this of z = 0, where a relative error means nothing. */
    private static final double AT_ORIGIN = 0.05;

    private static final double SAME_POLES = 1e-3;
    private static final double REPEATED = 1e-6;
    private static final int ALL_DIGITS = 17;

    private LoopAssessor() {}

    public static Assessment of(MeasuredPlant measuredPlant, Controller controller) {
        return of(measuredPlant, controller, Optional.empty());
    }

    /** A rig brings its own limits and resolution to the noise. */
    public static Assessment of(MeasuredPlant measuredPlant, Controller controller, Optional<RigSignals> rig) {
        ClosedLoop loop = measuredPlant.loop(controller);
        TimeBase time = loop.time();
        Optional<WorstCase> worst = loop.isStable() ? SpreadSearch.of(measuredPlant, controller) : Optional.empty();
        List<String> faults = new ArrayList<>(
                loop.isStable()
                        ? LawCheck.besidesPoles(controller, Optional.of(measuredPlant.model()))
                                .faults()
                        : List.of());
        worst.filter(each -> !each.stable())
                .ifPresent(each -> faults.add(SpreadSearch.describe(each, measuredPlant.plant())));
        Controller limited = rig.map(each -> each.apply(controller)).orElse(controller);
        List<Assessment.InputNoise> noise = ActuatorNoise.of(
                loop,
                limited,
                ActuatorNoise.deviations(
                        measuredPlant, rig.map(each -> each.counts(limited)).orElse(Map.of())));
        double disk = diskMargin(loop, controller.law());
        Fragility fragility = Fragility.advising(measuredPlant, controller);
        List<String> warnings = new ArrayList<>(loop.isStable() ? fragility.warnings(disk, noise) : List.of());
        worst.flatMap(each -> fragility.ofSpread(each, measuredPlant.plant())).ifPresent(warnings::add);
        return new Assessment(
                loop.isStable(),
                loop.poles().stream().map(time::toZ).toList(),
                loop.poles().stream().map(time::toS).toList(),
                sensitivities(loop),
                margins(loop, measuredPlant.plant(), controller),
                disk,
                loop.noiseGain(),
                loop.isStable() ? digits(measuredPlant, controller, loop) : 0,
                Dense.range(0, controller.stations().size()).stream()
                        .map(i -> measuredPlant
                                .loop(StationMix.without(controller, i))
                                .isStable())
                        .toList(),
                !controller.stations().isEmpty()
                                && time.isSampled()
                                && measuredPlant.plant().dt().isEmpty()
                        ? OptionalDouble.of(-ClockOffsets.worstGrowth(measuredPlant, controller))
                        : OptionalDouble.empty(),
                List.copyOf(faults),
                worst,
                noise,
                List.copyOf(warnings));
    }

    /** Returns the disk margin at all the inputs that a law drives; 0 for a loop that is not stable. */
    public static double diskMargin(ClosedLoop loop, Law law) {
        List<Integer> driven = driven(loop, law);
        return driven.isEmpty()
                ? (loop.isStable() ? 2 : 0)
                : LoopMargins.disk(loop.sensitivity().selectInputs(driven).selectOutputs(driven), loop.features());
    }

    /** Returns the margins at each input that a law drives; none for a loop that is not stable. */
    public static List<Assessment.Margins> margins(ClosedLoop loop, Plant plant, Controller controller) {
        return margins(loop, plant, controller.law(), controller.actuators());
    }

    /** The same for a law that is no controller yet. */
    public static List<Assessment.Margins> margins(ClosedLoop loop, Plant plant, Law law, List<Signal> actuators) {
        List<Complex> plantPoles = Lapack.eigenvalues(
                StateSpace.of(DescriptorPlants.finitePart(plant), loop.time()).a());
        return driven(loop, law).stream()
                .map(i -> LoopMargins.at(loop, i, actuators.get(i).name(), plantPoles))
                .toList();
    }

    private static List<Integer> driven(ClosedLoop loop, Law law) {
        return Dense.range(0, law.k().rows()).stream()
                .filter(i -> loop.isStable()
                        && law.k().beside(law.h()).selectRows(List.of(i)).norm() > 0)
                .toList();
    }

    private static List<Double> sensitivities(ClosedLoop loop) {
        Eigensystem modes = Lapack.modes(loop.matrix());
        return loop.poles().stream()
                .map(pole -> isAtOrigin(pole, loop.time())
                                || loop.poles().stream()
                                                .filter(other ->
                                                        other.minus(pole).abs() <= REPEATED * pole.abs())
                                                .count()
                                        > 1
                        ? Double.NaN
                        : modes.condition(modes.nearest(pole)))
                .toList();
    }

    /** Rounds the law to ever fewer digits, until the loop changes. */
    private static int digits(MeasuredPlant measuredPlant, Controller controller, ClosedLoop loop) {
        List<Complex> poles = loop.poles().stream()
                .filter(pole -> !isAtOrigin(pole, loop.time()))
                .toList();
        Law law = controller.law();
        for (int digits = ALL_DIGITS - 1; digits > 0; digits--) {
            MathContext precision = new MathContext(digits);
            UnaryOperator<Matrix> round = a -> Matrix.build(
                    a.rows(),
                    a.columns(),
                    (i, j) -> BigDecimal.valueOf(a.get(i, j)).round(precision).doubleValue());
            Law rounded = new Law(
                    round.apply(law.k()),
                    round.apply(law.h()),
                    round.apply(law.f()),
                    round.apply(law.g()),
                    law.e(),
                    law.m(),
                    law.l(),
                    law.n(),
                    law.predictor());
            if (!keeps(measuredPlant, controller.withLaw(rounded), poles)) {
                return digits + 1;
            }
        }
        return 1;
    }

    private static boolean keeps(MeasuredPlant measuredPlant, Controller rounded, List<Complex> poles) {
        try {
            ClosedLoop loop = measuredPlant.loop(rounded);
            return loop.isStable()
                    && PoleMatch.of(poles, loop.poles()).errors().stream().allMatch(error -> error <= SAME_POLES);
        } catch (RefusedException singular) {
            return false;
        }
    }

    private static boolean isAtOrigin(Complex pole, TimeBase time) {
        return time.isSampled() && time.toZ(pole).abs() < AT_ORIGIN;
    }
}
