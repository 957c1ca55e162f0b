package dev.eigenloop.boards.internal.posix;

import com.sun.jna.Memory;
import com.sun.jna.Native;
import com.sun.jna.NativeLong;
import dev.eigenloop.runtime.error.BadInputException;
import dev.eigenloop.runtime.error.RefusedException;
import dev.eigenloop.runtime.internal.document.TextFiles;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.concurrent.atomic.AtomicBoolean;

/** The master side of a new pseudo-terminal, with a link to the side that the daemon opens. It never blocks a write. */
public final class Pty implements AutoCloseable {
    /** O_RDWR | O_NOCTTY | O_NONBLOCK | O_CLOEXEC */
    private static final int FLAGS = 0x2 | 0x100 | 0x800 | 0x80000;

    private static final short POLLIN = 0x1;
    private static final short POLLHUP = 0x10;
    /** TCGETS2, and where the output speed lies in what it returns. */
    private static final NativeLong GET_SETTINGS = new NativeLong(0x802c542aL, true);

    private static final int SPEED_OFFSET = 40;
    private static final long NANOS = 1_000_000_000;

    private final int fd;
    private final Path link;
    private final Path device;
    private final Memory pollFd = new Memory(8);
    private final Memory timeout = new Memory(2L * NativeLong.SIZE);
    private final AtomicBoolean closed = new AtomicBoolean();

    /** Opens a pseudo-terminal. Replaces a link that an earlier one left at {@code link}, and nothing else. */
    public Pty(Path link) {
        this.link = link;
        fd = Libc.posix_openpt(FLAGS);
        byte[] name = new byte[128];
        byte[] termios = new byte[256];
        if (fd < 0
                || Libc.grantpt(fd) != 0
                || Libc.unlockpt(fd) != 0
                || Libc.ptsname_r(fd, name, new NativeLong(name.length)) != 0
                || Libc.tcgetattr(fd, termios) != 0) {
            throw new RefusedException("cannot open a pseudo-terminal: system error " + Native.getLastError());
        }
        // Until the daemon sets the port up, the terminal would echo the board's own frames back to it.
        Libc.cfmakeraw(termios);
        Libc.tcsetattr(fd, 0, termios);
        device = Path.of(Native.toString(name));
        // Only once the other side has been open does the master show that it is closed.
        Libc.close(Libc.open(device.toString(), FLAGS));
        try {
            if (Files.isSymbolicLink(link) && Files.readSymbolicLink(link).startsWith(device.getParent())) {
                Files.delete(link);
            }
            Files.createSymbolicLink(link, device);
        } catch (IOException e) {
            Libc.close(fd);
            String reason = e instanceof FileAlreadyExistsException ? "something else is there" : TextFiles.reason(e);
            throw new BadInputException("cannot make the link " + link + ": " + reason, e);
        }
    }

    /** Waits at most this long for bytes. Returns their count, 0 for none, or -1 at once if the other side closed. */
    public int read(byte[] into, long waitNanos) {
        int events = poll(Math.max(0, waitNanos));
        int count = (events & POLLIN) != 0 ? Libc.read(fd, into, new NativeLong(into.length)) : 0;
        return count <= 0 && (events & POLLHUP) != 0 ? -1 : Math.max(0, count);
    }

    /** Returns how many of the bytes there was room for: none if the other side has closed. */
    public int write(byte[] bytes) {
        return (poll(0) & POLLHUP) != 0 ? 0 : Math.max(0, Libc.write(fd, bytes, new NativeLong(bytes.length)));
    }

    /** Returns the baud rate that the other side has set. */
    public int baud() {
        byte[] settings = new byte[64];
        if (Libc.ioctl(fd, GET_SETTINGS, settings) != 0) {
            throw new RefusedException(
                    "cannot read the pseudo-terminal's speed: system error " + Native.getLastError());
        }
        return ByteBuffer.wrap(settings).order(ByteOrder.nativeOrder()).getInt(SPEED_OFFSET);
    }

    @Override
    public void close() {
        if (closed.getAndSet(true)) {
            return;
        }
        try {
            if (Files.isSymbolicLink(link) && Files.readSymbolicLink(link).equals(device)) {
                Files.delete(link);
            }
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        } finally {
            Libc.close(fd);
        }
    }

    private int poll(long waitNanos) {
        pollFd.setInt(0, fd);
        pollFd.setShort(4, POLLIN);
        timeout.setNativeLong(0, new NativeLong(waitNanos / NANOS));
        timeout.setNativeLong(NativeLong.SIZE, new NativeLong(waitNanos % NANOS));
        return Libc.ppoll(pollFd, new NativeLong(1), timeout, null) > 0 ? pollFd.getShort(6) : 0;
    }
}
