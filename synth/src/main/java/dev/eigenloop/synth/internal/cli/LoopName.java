package dev.eigenloop.synth.internal.cli;

import dev.eigenloop.runtime.client.LoopClient;
import dev.eigenloop.runtime.state.LoopAddress;
import picocli.CommandLine.Option;

/** The options that say which loop a command is for. */
final class LoopName {
    @Option(names = "--name", paramLabel = "NAME", description = "The loop's name (default: ${DEFAULT-VALUE}).")
    private String name = LoopAddress.DEFAULT_NAME;

    LoopAddress address() {
        return LoopAddress.find(name);
    }

    LoopClient connect() {
        return LoopClient.connect(address());
    }
}
