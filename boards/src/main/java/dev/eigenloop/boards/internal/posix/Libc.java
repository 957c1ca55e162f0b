package dev.eigenloop.boards.internal.posix;

import com.sun.jna.Native;
import com.sun.jna.NativeLong;
import com.sun.jna.Platform;
import com.sun.jna.Pointer;
import javax.annotation.Nullable;

/** Linux's C library, by JNA's direct mapping. */
final class Libc {
    static {
        Native.register(Platform.C_LIBRARY_NAME);
    }

    private Libc() {}

    static native int posix_openpt(int flags);

    static native int grantpt(int fd);

    static native int unlockpt(int fd);

    static native int ptsname_r(int fd, byte[] name, NativeLong size);

    static native int tcgetattr(int fd, byte[] termios);

    static native void cfmakeraw(byte[] termios);

    static native int tcsetattr(int fd, int when, byte[] termios);

    static native int ppoll(Pointer fds, NativeLong count, Pointer timeout, @Nullable Pointer signals);

    static native int read(int fd, byte[] into, NativeLong size);

    static native int write(int fd, byte[] from, NativeLong size);

    static native int ioctl(int fd, NativeLong request, byte[] argument);

    static native int open(String path, int flags);

    static native int close(int fd);
}
