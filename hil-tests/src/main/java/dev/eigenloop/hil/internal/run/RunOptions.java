package dev.eigenloop.hil.internal.run;

import java.nio.file.Path;
import java.util.Optional;

/**
 * Ways to run a scenario other than as it is written.
 *
 * @param lockstep replaces the scenario's choice
 * @param zeroGain zeroes K and H of every controller; a scenario that still passes shows nothing about control
 * @param coldStart keeps the daemon from the tests' class archive, so that its resident size is a user's
 * @param log where the rig writes its rows
 * @param recording where the loop is recorded, for replay
 * @param report where its page goes
 */
public record RunOptions(
        Optional<Boolean> lockstep,
        boolean zeroGain,
        boolean coldStart,
        Optional<Path> log,
        Optional<Path> recording,
        Optional<Path> report) {}
