package dev.eigenloop.synth.internal.design;

import dev.eigenloop.synth.model.Complex;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;

/**
 * What a gain is meant to do, and what its method found out on the way.
 *
 * @param wanted the poles that it aims at; those that the user gave come first
 * @param failure why it falls short in something other than its poles
 */
record Aim(
        String method,
        List<Complex> wanted,
        Map<String, Double> figures,
        List<String> warnings,
        Optional<String> failure) {
    static Aim of(String method, List<Complex> wanted) {
        return new Aim(method, wanted, Map.of(), List.of(), Optional.empty());
    }

    Aim with(String key, double figure) {
        Map<String, Double> more = new LinkedHashMap<>(figures);
        more.put(key, figure);
        return new Aim(method, wanted, more, warnings, failure);
    }

    Aim warning(List<String> more) {
        return new Aim(
                method,
                wanted,
                figures,
                Stream.concat(warnings.stream(), more.stream()).toList(),
                failure);
    }

    Aim failing(Optional<String> reason) {
        return new Aim(method, wanted, figures, warnings, failure.or(() -> reason));
    }

    Aim also(String moreMethod, List<Complex> morePoles) {
        return new Aim(
                method + moreMethod,
                Stream.concat(wanted.stream(), morePoles.stream()).toList(),
                figures,
                warnings,
                failure);
    }
}
