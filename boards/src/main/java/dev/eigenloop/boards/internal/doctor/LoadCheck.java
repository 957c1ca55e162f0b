package dev.eigenloop.boards.internal.doctor;

import java.util.List;

/** Shows what other programs would cost a loop at 1 kHz, and what a core of its own would save. It changes no setting. */
final class LoadCheck {
    /** Counts the late samples of {@link HandOver#SAMPLES}. */
    @FunctionalInterface
    interface Trial {
        long lateSamples(List<Integer> busyCores, boolean nudged);
    }

    private LoadCheck() {}

    /** {@code cores} are those that ordinary programs may use; it is empty where Java has no native access. */
    static Finding finding(List<Integer> cores, Trial trial) {
        if (cores.isEmpty()) {
            return Finding.warning(
                    "threads cannot be put on cores, so nothing was measured under load",
                    "set JDK_JAVA_OPTIONS=-Djna.tmpdir=FOLDER to a folder that allows execution");
        }
        long plain = trial.lateSamples(cores, false);
        long nudged = trial.lateSamples(cores, true);
        String busy = "with every core busy, " + nudged + " of " + HandOver.SAMPLES
                + " samples came over 1 ms late, and " + plain + " without the daemon's nudges";
        if (nudged == 0) {
            return Finding.ok(busy);
        }
        if (cores.size() == 1) {
            return Finding.warning(busy, "keep other work off this computer, or design with --delay 2");
        }
        int last = cores.get(cores.size() - 1);
        long spared = trial.lateSamples(cores.subList(0, cores.size() - 1), true);
        return Finding.warning(
                busy + "; with core " + last + " left free, " + spared + " did",
                2 * spared < nudged ? reservation(last) : "a free core did not halve that; design with --delay 2");
    }

    private static String reservation(int core) {
        return "add isolcpus=" + core
                + " to the kernel's command line (/boot/firmware/cmdline.txt on a Pi); after each boot run" + " \"echo "
                + mask(core) + " | sudo tee /sys/devices/virtual/workqueue/cpumask\"; give eigenloopd --cpu " + core;
    }

    /** The kernel reads a mask in hexadecimal words of 32 bits, with commas between. */
    private static String mask(int core) {
        return Integer.toHexString(1 << (core % Integer.SIZE)) + ",00000000".repeat(core / Integer.SIZE);
    }
}
