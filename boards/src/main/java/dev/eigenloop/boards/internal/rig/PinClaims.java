package dev.eigenloop.boards.internal.rig;

import dev.eigenloop.boards.internal.profile.BoardProfile;
import dev.eigenloop.boards.internal.profile.PinJob;
import dev.eigenloop.bridge.internal.protocol.PinUse;
import dev.eigenloop.runtime.internal.document.Node;
import dev.eigenloop.runtime.internal.text.Warning;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;

/** Hands out a board's pins and PWM units, each once, and notes the pins that the board itself drives or loads. */
final class PinClaims {
    private enum Level {
        HIGH,
        LOW
    }

    /** What a timer runs at, and for whom. A servo's has another top than a PWM of the same frequency. */
    private record TimerUse(PinJob job, int hertz, int pin, String user) {}

    final BoardProfile board;
    final List<Warning> warnings = new ArrayList<>();

    private final Map<Integer, String> users = new HashMap<>();
    private final Map<String, TimerUse> units = new LinkedHashMap<>();
    private final Set<Integer> accepted;

    PinClaims(BoardProfile board, List<Node> acceptPins) {
        this.board = board;
        accepted = acceptPins.stream().map(board::pin).collect(Collectors.toSet());
    }

    int claim(Node written, PinJob job, String user) {
        return claim(written, board.pinFor(written, job), job, user);
    }

    /** Claims a pin that is implied by what is written. */
    int claim(Node written, int pin, PinJob job, String user) {
        String earlier = users.putIfAbsent(pin, user);
        if (earlier != null) {
            throw written.error("is pin " + board.label(pin) + ", which " + earlier + " uses already");
        }
        board.hazard(pin, job.drives())
                .filter(hazard -> !accepted.contains(pin))
                .ifPresent(hazard -> warnings.add(new Warning(
                        "PIN " + board.label(pin) + " IS NOT SAFE for " + user + ": " + hazard,
                        "use another pin, or accept the risk with \"acceptPins = [" + pin + "]\" in the rig file")));
        return pin;
    }

    /** Claims a pin for pulses at some frequency, which all the pins of its timer must have. */
    int claimPulses(Node written, PinJob job, int hertz, String user) {
        int pin = claim(written, job, user);
        String unit = board.pwmUnit(pin);
        String timer = board.isPico() ? "PWM slice " : "timer ";
        units.forEach((other, use) -> {
            String clash = "is pin " + board.label(pin) + ", which shares " + timer + unit.charAt(0) + " with "
                    + use.user + " on " + board.label(use.pin);
            if (other.equals(unit)) {
                throw written.error(clash + " and its channel too, so both would get the same pulses; use another pin");
            }
            if (other.charAt(0) == unit.charAt(0) && (use.job != job || use.hertz != hertz)) {
                throw written.error(clash + ", but needs " + describe(job, hertz) + " where that has "
                        + describe(use.job, use.hertz) + "; use a pin of another " + timer.strip());
            }
        });
        units.put(unit, new TimerUse(job, hertz, pin, user));
        return pin;
    }

    /** Claims a pin that is written alone, or as { pin = 7, active = "low" }. */
    PinUse claimWithLevel(Node written, PinUse.Kind kind, PinJob job, boolean usuallyHigh, String user) {
        if (!written.isTable()) {
            return new PinUse(kind, claim(written, job, user), usuallyHigh ? 1 : 0);
        }
        written.allowOnly(List.of("pin", "active"));
        boolean high = written.find("active").map(PinClaims::isHigh).orElse(usuallyHigh);
        return new PinUse(kind, claim(written.get("pin"), job, user), high ? 1 : 0);
    }

    static boolean isHigh(Node level) {
        return level.choice(Level.class) == Level.HIGH;
    }

    /** Returns the two pins of a list, or refuses any other number of them. */
    static List<Node> pair(Node written, String names) {
        if (written.list().size() != 2) {
            throw written.error("must be the two pins of " + names);
        }
        return written.list();
    }

    private static String describe(PinJob job, int hertz) {
        return (job == PinJob.SERVO ? "servo pulses" : "PWM") + " at " + hertz + " Hz";
    }
}
