"""The common failures of the operating system, which Python words only in English."""

import errno

from cuadre.messages import Message, joined, verbatim

_REASONS: dict[int | None, Message] = {
    errno.EACCES: Message("Permission denied"),
    errno.EPERM: Message("Operation not permitted"),
    errno.ENOENT: Message("No such file or directory"),
    errno.EEXIST: Message("File exists"),
    errno.EISDIR: Message("Is a directory"),
    errno.ENOTDIR: Message("Not a directory"),
    errno.ENAMETOOLONG: Message("File name too long"),
    errno.EROFS: Message("Read-only file system"),
    errno.ENOSPC: Message("No space left on device"),
    errno.EDQUOT: Message("Disk quota exceeded"),
    errno.EFBIG: Message("File too large"),
    errno.EMFILE: Message("Too many open files"),
    errno.EIO: Message("Input/output error"),
    errno.EADDRINUSE: Message("Address already in use"),
}


def reason(error: OSError) -> Message:
    return _REASONS.get(error.errno) or verbatim(error.strerror or error)


def described(error: OSError) -> Message:
    """The reason, after the file's name if there is one."""
    return joined(": ", [error.filename, reason(error)]) if error.filename else reason(error)
