package dev.eigenloop.synth.internal.cli.operate;

import dev.eigenloop.runtime.client.LoopClient;
import dev.eigenloop.runtime.error.BadInputException;
import dev.eigenloop.runtime.error.RefusedException;
import dev.eigenloop.runtime.internal.rundir.LoopLock;
import dev.eigenloop.runtime.state.LoopAddress;
import dev.eigenloop.synth.internal.numerics.system.Stations;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import javax.annotation.Nullable;
import picocli.CommandLine.Option;

/** The options that say which loop a command is for. */
final class LoopOptions {
    @Option(
            names = "--name",
            paramLabel = "NAME",
            split = ",",
            description =
                    "The loop's name (default: \"default\"). For stations, push, arm, stop and rollback take several.")
    private List<String> names = new ArrayList<>();

    @Option(
            names = "--on",
            paramLabel = "[USER@]HOST",
            description = "Reach the loop on another computer, through ssh.")
    private @Nullable String host;

    static LoopOptions named(List<String> names) {
        LoopOptions options = new LoopOptions();
        options.names = names;
        return options;
    }

    boolean isRemote() {
        return host != null;
    }

    LoopAddress address() {
        if (names.size() > 1) {
            throw new BadInputException("this command takes one --name");
        }
        return LoopAddress.find(names.isEmpty() ? LoopAddress.DEFAULT_NAME : names.get(0));
    }

    LoopClient connect() {
        return LoopClient.connect(address());
    }

    /** Returns the names that were given; by default the default loop's or, if that does not run, every station's that does. */
    List<String> names() {
        if (!names.isEmpty()) {
            return names;
        }
        if (isRunning(LoopAddress.DEFAULT_NAME, false)) {
            return List.of(LoopAddress.DEFAULT_NAME);
        }
        List<String> stations =
                stationNames().filter(name -> isRunning(name, true)).toList();
        // A loop that cannot be looked for is tried too, so that it neither hides the others nor goes unreported.
        boolean unknown = isRunning(LoopAddress.DEFAULT_NAME, true);
        if (stations.stream().noneMatch(name -> isRunning(name, false))) {
            return List.of(unknown || stations.isEmpty() ? LoopAddress.DEFAULT_NAME : stations.get(0));
        }
        return Stream.concat(Stream.of(LoopAddress.DEFAULT_NAME).filter(name -> unknown), stations.stream())
                .toList();
    }

    List<LoopAddress> addresses() {
        return names().stream().map(LoopAddress::find).toList();
    }

    static List<LoopAddress> runningStations() {
        return stationNames()
                .map(LoopAddress::find)
                .filter(address -> LoopLock.isHeld(address.directory(), address.name()))
                .toList();
    }

    private static Stream<String> stationNames() {
        return IntStream.range(0, Stations.MOST).mapToObj(LoopAddress::stationName);
    }

    private static boolean isRunning(String name, boolean ifUnknown) {
        try {
            return LoopLock.isHeld(LoopAddress.find(name).directory(), name);
        } catch (RefusedException e) {
            return ifUnknown;
        }
    }
}
