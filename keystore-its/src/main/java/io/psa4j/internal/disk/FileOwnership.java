package io.psa4j.internal.disk;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static java.nio.file.LinkOption.NOFOLLOW_LINKS;
import static java.util.Objects.requireNonNull;

import io.psa4j.internal.medium.RefusedFileOperation;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.FileSystemException;
import java.nio.file.FileSystems;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.security.Principal;
import java.util.List;
import java.util.Map;

/**
 * Gives what was just created its owner, group and mode, so that whoever made it locks nobody out.
 *
 * <p>The directory's owner can put a link in its place at any time, so no change follows one.
 */
final class FileOwnership {
  private static final int ROOT = 0;
  private static final int SET_GROUP_ID = 02000;
  private static final int STICKY = 01000;
  private static final int GROUP = 0070;
  private static final int GROUP_WRITE = 0020;
  private static final int OTHERS = 0007;
  private static final int OTHERS_WRITE = 0002;

  private record Inode(int owner, int group, int mode, boolean isFile, boolean isDirectory) {
    static Inode of(Path path, LinkOption... options) throws IOException {
      Map<String, Object> read =
          Files.readAttributes(path, "unix:uid,gid,mode,isRegularFile,isDirectory", options);
      return new Inode(
          (int) requireNonNull(read.get("uid")),
          (int) requireNonNull(read.get("gid")),
          (int) requireNonNull(read.get("mode")) & 07777,
          (boolean) requireNonNull(read.get("isRegularFile")),
          (boolean) requireNonNull(read.get("isDirectory")));
    }

    boolean hasAny(int bits) {
      return (mode & bits) != 0;
    }

    /** Such as /tmp, whose owner has no claim on what others put there. */
    boolean isPublic() {
      return hasAny(STICKY | OTHERS_WRITE);
    }

    /** A plain 0775 does not count: it is what a common umask gives every directory. */
    boolean isShared() {
      return hasAny(GROUP_WRITE) && (hasAny(SET_GROUP_ID) || !hasAny(OTHERS));
    }
  }

  private FileOwnership() {}

  /** Gives a new file or directory to its directory's owner, and to a group that shares that. */
  static void inherit(Path created) throws IOException {
    if (!applies(created)) {
      return;
    }
    Inode directory = directoryOf(created);
    Inode made = justMade(created);
    boolean foreign = directory.owner != made.owner && directory.owner != ROOT;
    if (directory.isPublic() || !(foreign || directory.isShared())) {
      return;
    }
    boolean inGroup = made.group == directory.group || trySet(created, "gid", directory.group);
    boolean ownerLeftOut = foreign && !trySet(created, "uid", directory.owner);
    if (inGroup && (directory.isShared() || (ownerLeftOut && directory.hasAny(GROUP_WRITE)))) {
      // A file system without modes refuses, and there the mount decides who has access.
      boolean unused = trySet(created, "mode", made.mode | ((made.mode >> 3) & GROUP));
    }
  }

  /** Gives a draft the access of the file that it will replace, or fails if someone would lose. */
  static void keep(Path draft, Path file) throws IOException {
    if (!applies(draft)) {
      return;
    }
    Inode old;
    try {
      old = Inode.of(file, NOFOLLOW_LINKS);
    } catch (NoSuchFileException e) {
      inherit(draft);
      return;
    }
    if (!old.isFile) {
      inherit(draft);
      return;
    }
    Inode made = justMade(draft);
    int mode = old.mode & 0777;
    boolean inGroup = made.group == old.group || trySet(draft, "gid", old.group);
    if (!inGroup) {
      int asOthers = (mode & OTHERS) << 3;
      if (old.group != ROOT && (mode & GROUP & ~asOthers) != 0) {
        throw new RefusedFileOperation(
            file,
            "replacing it would lock out its group %s, which this user is not in"
                .formatted(name(file, "group")),
            "Run this as root or as a member of that group");
      }
      // The group's rights must not pass to another group.
      mode &= ~GROUP | asOthers;
    }
    if (made.mode != mode) {
      Files.setAttribute(draft, "unix:mode", mode, NOFOLLOW_LINKS);
    }
    if (made.owner != old.owner
        && !trySet(draft, "uid", old.owner)
        && !ownerKeepsAccess(file, old, inGroup)) {
      throw new RefusedFileOperation(
          file,
          "replacing it would lock out its owner %s, to whom this user cannot give a file"
              .formatted(name(file, "owner")),
          "Run this as that user or as root");
    }
  }

  /** Returns whether the owner could still read and write the file if it were someone else's. */
  private static boolean ownerKeepsAccess(Path file, Inode old, boolean inGroup)
      throws IOException {
    int needed = (old.mode >> 6) & 06;
    boolean asMember = ((old.mode >> 3) & needed) == needed;
    boolean asOther = (old.mode & needed) == needed;
    return old.owner == ROOT || (asMember && (asOther || (inGroup && ownerIsMember(file, old))));
  }

  private static boolean ownerIsMember(Path file, Inode old) throws IOException {
    Inode directory = directoryOf(file);
    boolean shared = directory.isShared() && directory.group == old.group;
    if (shared && directory.owner != old.owner && !directory.hasAny(OTHERS)) {
      // Only the group lets the owner into the directory.
      return true;
    }
    List<String> groups = groupsOf(name(file, "owner"));
    // A container's users are often bare numbers, of which only the directory tells anything.
    return groups.isEmpty() ? shared : groups.contains(Integer.toUnsignedString(old.group));
  }

  /** Returns a user's group ids, which the JDK cannot look up, or none if they are unknown. */
  private static List<String> groupsOf(String user) {
    ProcessBuilder builder = new ProcessBuilder("id", "-G", "--", user);
    builder.environment().keySet().removeIf(name -> name.startsWith("PSA_"));
    try {
      Process id = builder.redirectError(ProcessBuilder.Redirect.DISCARD).start();
      id.getOutputStream().close();
      try (InputStream out = id.getInputStream()) {
        String groups = new String(out.readAllBytes(), US_ASCII).strip();
        return groups.isEmpty() ? List.of() : List.of(groups.split(" ", -1));
      }
    } catch (IOException e) {
      return List.of();
    }
  }

  private static boolean applies(Path path) {
    return path.getFileSystem().equals(FileSystems.getDefault())
        && path.getFileSystem().supportedFileAttributeViews().contains("unix");
  }

  private static Inode directoryOf(Path path) throws IOException {
    return Inode.of(path.toAbsolutePath().resolveSibling(""));
  }

  /** Refuses a link, hard or symbolic, and a file that has content. */
  private static Inode justMade(Path path) throws IOException {
    Inode made = Inode.of(path, NOFOLLOW_LINKS);
    if (!made.isDirectory) {
      Map<String, Object> read = Files.readAttributes(path, "unix:nlink,size", NOFOLLOW_LINKS);
      if (!made.isFile
          || (int) requireNonNull(read.get("nlink")) > 1
          || (long) requireNonNull(read.get("size")) > 0) {
        throw new RefusedFileOperation(
            path,
            "something else was put in its place as it was created",
            "Find out who else writes to its directory");
      }
    }
    return made;
  }

  /** Trying is the only way to learn whether this process may. */
  private static boolean trySet(Path path, String attribute, int value) throws IOException {
    try {
      Files.setAttribute(path, "unix:" + attribute, value, NOFOLLOW_LINKS);
      return true;
    } catch (FileSystemException e) {
      return false;
    }
  }

  private static String name(Path file, String attribute) throws IOException {
    return ((Principal) Files.getAttribute(file, "posix:" + attribute, NOFOLLOW_LINKS)).getName();
  }
}
