package dev.eigenloop.runtime.internal.mapped;

import dev.eigenloop.runtime.error.RefusedException;
import dev.eigenloop.runtime.internal.document.TextFiles;
import dev.eigenloop.runtime.internal.hot.Clock;
import dev.eigenloop.runtime.internal.hot.WordBuffer;
import dev.eigenloop.runtime.internal.link.Watchdog;
import dev.eigenloop.runtime.internal.rundir.LoopLock;
import dev.eigenloop.runtime.internal.rundir.RunFiles;
import dev.eigenloop.runtime.state.LoopAddress;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.channels.FileChannel;
import java.nio.channels.FileLock;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.BooleanSupplier;
import java.util.function.Predicate;
import java.util.function.Supplier;

/** A client's view of a running loop. Every wait ends if the loop goes away. */
public final class LoopConnection {
    /** The loop's answer to one request. */
    public record Reply(long id, RequestOutcome outcome, long detail) {}

    private static final long POLL_NANOS = 500_000;
    private static final long POLLS_PER_LIVENESS_CHECK = 100;
    private static final double PATIENCE_SECONDS = 10;
    private static final double BUSY_HOST_SECONDS = 2;
    /** File locks are held by the process, so its threads take turns first. */
    private static final Map<Path, ReentrantLock> TURNS = new ConcurrentHashMap<>();

    // The class archive holds a method reference for one place only, and making it for another takes milliseconds.
    private final BooleanSupplier whileAlive = this::isAlive;
    private final Supplier<RefusedException> silence = this::silent;

    private final LoopAddress address;
    private final SharedMemory memory;
    private final LoopIdentity identity;

    /** The device and inode of the file that {@link #memory} maps. */
    private volatile Optional<Object> mapped = Optional.empty();

    /** Attaches to a running loop. */
    public LoopConnection(LoopAddress address) {
        this.address = address;
        if (!LoopLock.isHeld(address.directory(), address.name())) {
            throw new RefusedException("no loop named \"" + address.name() + "\" is running in " + address.directory()
                    + "; start one with: eigenloopd CONTROLLER --port PATH");
        }
        memory = poll(PATIENCE_SECONDS, this::nameIsHeld, this::attach).orElseThrow(silence);
        identity = poll(PATIENCE_SECONDS, this::followFile, () -> LoopIdentity.read(memory))
                .orElseThrow(silence);
    }

    public LoopAddress address() {
        return address;
    }

    public SharedMemory memory() {
        return memory;
    }

    public LoopIdentity identity() {
        return identity;
    }

    /** Tells whether the loop that this connection attached to still runs. */
    public boolean isAlive() {
        return followFile()
                && LoopIdentity.read(memory)
                        .map(now -> now.token() == identity.token())
                        .orElse(true);
    }

    /** Returns the status that the loop last published, even if it has ended since. */
    public StatusBlock status() {
        return await(status -> true);
    }

    /** Waits for a status that meets {@code condition}, as long as a loop can take to answer. */
    public StatusBlock await(Predicate<StatusBlock> condition) {
        return await(patienceSeconds(), condition).orElseThrow(silence);
    }

    /** Waits at most {@code seconds} for a status that meets {@code condition}. */
    public Optional<StatusBlock> await(double seconds, Predicate<StatusBlock> condition) {
        StatusBlock status = new StatusBlock(identity.measurements(), identity.actuators());
        return poll(
                seconds,
                whileAlive,
                () -> Optional.of(status)
                        .filter(s -> s.read(memory) && s.token == identity.token() && condition.test(s)));
    }

    /** Returns the last reply, if it is whole at this instant. */
    public Optional<Reply> lastReply() {
        WordBuffer words = new WordBuffer(memory.reply.capacity());
        return memory.reply.read(words)
                ? Optional.of(new Reply(words.take(), RequestOutcome.values()[(int) words.take()], words.take()))
                : Optional.empty();
    }

    /** Returns the file that clients lock to take turns. */
    public static Path turnFile(LoopAddress address) {
        return address.directory().toAbsolutePath().resolve(address.name() + ".turn");
    }

    /** Waits for this client's turn, sends a request and returns the loop's final answer. */
    public Reply exchange(WordBuffer request) {
        Path turnFile = turnFile(address);
        ReentrantLock turn = TURNS.computeIfAbsent(turnFile, file -> new ReentrantLock(true));
        followFile();
        turn.lock();
        try (FileChannel channel = RunFiles.open(turnFile)) {
            if (poll(patienceSeconds(), whileAlive, () -> tryLock(channel)).isEmpty()) {
                throw new RefusedException("another client of \"" + address.name()
                        + "\" does not finish its request; end that process (stop works meanwhile)");
            }
            Optional<Object> posted = mapped;
            long id = Requests.post(memory, identity.token(), request);
            BooleanSupplier awaited = () -> {
                if (!fileKey().equals(posted)) {
                    throw new RefusedException(
                            "the loop's mapped file vanished during the request; see: eigenloop status");
                }
                return isAlive();
            };
            Optional<Reply> reply = poll(
                    patienceSeconds(),
                    awaited,
                    () -> lastReply().filter(r -> r.id == id && r.outcome != RequestOutcome.QUEUED));
            if (reply.isEmpty()) {
                // A request that the user was told had failed must not take effect later.
                memory.ring(0);
            }
            return reply.orElseThrow(silence);
        } catch (IOException e) {
            throw new RefusedException("cannot lock " + turnFile + ": " + TextFiles.reason(e), e);
        } finally {
            turn.unlock();
        }
    }

    /** Disarms the loop, and waits until the board has confirmed safe outputs. */
    public void stop() {
        disarm();
        Watchdog watchdog = new Watchdog(identity.period());
        Optional<StatusBlock> end = await(
                watchdog.confirmationSeconds() + BUSY_HOST_SECONDS,
                status -> status.outputsSafe || !status.connected || status.state.isArmed());
        if (end.filter(status -> status.state.isArmed()).isPresent()) {
            throw new RefusedException("the loop stopped, but another client has armed it again");
        }
        if (end.filter(status -> status.outputsSafe).isEmpty()) {
            throw new RefusedException("the loop sends no commands, but " + watchdog.unanswered());
        }
    }

    /** Asks for safe outputs until the loop says that it is not armed. The board may not have heard yet. */
    public void disarm() {
        followFile();
        // Another client's stop may overwrite this one, so ask again until some stop has been served.
        for (int attempt = 0; attempt < 2 * PATIENCE_SECONDS; attempt++) {
            long nonce = Requests.postStop(memory, identity.token());
            if (await(0.5, status -> status.lastStop == nonce).isPresent()) {
                return;
            }
        }
        throw new RefusedException(silent().getMessage() + "; safe outputs are not confirmed");
    }

    /** Tells whether the name is held. If the loop has made its file anew, moves to that one. */
    private synchronized boolean followFile() {
        if (!nameIsHeld()) {
            return false;
        }
        if (!fileKey().equals(mapped)) {
            attach().ifPresent(memory::moveTo);
        }
        return true;
    }

    private Optional<SharedMemory> attach() {
        Optional<Object> key = fileKey();
        Optional<SharedMemory> found = SharedMemory.attach(address);
        mapped = found.isPresent() ? key : mapped;
        return found;
    }

    private Optional<Object> fileKey() {
        try {
            return Optional.ofNullable(Files.readAttributes(SharedMemory.file(address), BasicFileAttributes.class)
                    .fileKey());
        } catch (IOException gone) {
            return Optional.empty();
        }
    }

    private boolean nameIsHeld() {
        return LoopLock.isHeld(address.directory(), address.name());
    }

    private double patienceSeconds() {
        return PATIENCE_SECONDS + 3 * identity.period();
    }

    private <T> Optional<T> poll(double seconds, BooleanSupplier alive, Supplier<Optional<T>> attempt) {
        long start = System.nanoTime();
        for (long polls = 1; ; polls++) {
            boolean ended = polls % POLLS_PER_LIVENESS_CHECK == 0 && !alive.getAsBoolean();
            boolean late = System.nanoTime() - start > seconds * 1e9;
            Optional<T> result = attempt.get();
            if (result.isPresent() || (late && !ended)) {
                return result;
            }
            if (ended) {
                throw new RefusedException("the loop \"" + address.name() + "\" has ended");
            }
            if (Thread.currentThread().isInterrupted()) {
                throw new RefusedException("interrupted while waiting for the loop \"" + address.name() + "\"");
            }
            Clock.SYSTEM.pause(POLL_NANOS);
        }
    }

    private static Optional<FileLock> tryLock(FileChannel channel) {
        try {
            return Optional.ofNullable(channel.tryLock());
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    private RefusedException silent() {
        return new RefusedException(
                "the loop \"" + address.name() + "\" does not answer; see whether its process is stopped or hung");
    }
}
