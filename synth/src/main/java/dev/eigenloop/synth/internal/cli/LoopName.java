package dev.eigenloop.synth.internal.cli;

import dev.eigenloop.runtime.client.LoopClient;
import dev.eigenloop.runtime.error.BadInputException;
import dev.eigenloop.runtime.internal.rundir.LoopLock;
import dev.eigenloop.runtime.state.LoopAddress;
import dev.eigenloop.synth.internal.system.Stations;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import javax.annotation.Nullable;
import picocli.CommandLine.Option;

/** The options that say which loop a command is for. */
final class LoopName {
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

    /** Returns the loops that are named; by default the default loop or, if that does not run, every station that does. */
    List<LoopAddress> addresses() {
        if (!names.isEmpty()) {
            return names.stream().map(LoopAddress::find).toList();
        }
        return isRunning(address()) || runningStations().isEmpty() ? List.of(address()) : runningStations();
    }

    static List<LoopAddress> runningStations() {
        return IntStream.range(0, Stations.MOST)
                .mapToObj(i -> LoopAddress.find(LoopAddress.stationName(i)))
                .filter(LoopName::isRunning)
                .toList();
    }

    private static boolean isRunning(LoopAddress address) {
        return LoopLock.isHeld(address.directory(), address.name());
    }
}
