package io.psa4j.testing;

import io.psa4j.PsaException;
import io.psa4j.internal.disk.Disk;
import io.psa4j.internal.medium.NoSpaceException;
import java.io.EOFException;
import java.io.IOException;
import java.nio.file.AccessDeniedException;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.HexFormat;
import java.util.IdentityHashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Predicate;
import java.util.function.UnaryOperator;

/**
 * A disk in memory that keeps only the promises of {@link Disk}. A power cut drops, reorders and
 * tears whatever was not synced, names included. For one thread.
 */
public final class SimulatedDisk implements Disk {
  public static final Path ROOT = Path.of("/").toAbsolutePath();

  /** Not in English, so that nothing can go by the words. */
  public static final String NO_SPACE = "Kein Speicherplatz mehr";

  private static final SimulatedFile DIRECTORY = new SimulatedFile(new byte[0]);

  /** One atomic change to a directory: a name that goes, a name that comes, or both. */
  private record Naming(Path gone, Path come, SimulatedFile file) {
    Path directory() {
      return (gone != null ? gone : come).getParent();
    }

    void applyTo(Map<Path, SimulatedFile> names) {
      names.remove(gone);
      if (come != null) {
        names.put(come, file);
      }
    }
  }

  private final Map<Path, SimulatedFile> names = new LinkedHashMap<>(Map.of(ROOT, DIRECTORY));
  private final Map<Path, SimulatedFile> durableNames = new LinkedHashMap<>(names);
  private final List<Naming> unsynced = new ArrayList<>();
  private final Set<Path> locks = new HashSet<>();

  private Predicate<Path> skipsSync = path -> false;
  private Predicate<Path> readOnly = path -> false;
  private Predicate<Path> full = path -> false;
  private List<SimulatedDisk> history;
  private int steps;
  private int changes;
  private long bytesWritten;
  private int failAt = -1;
  private int fullFrom = Integer.MAX_VALUE;

  /** Returns the disk as another process finds it if this one dies now: the cache survives. */
  public SimulatedDisk copy() {
    UnaryOperator<SimulatedFile> twin = once(SimulatedFile::copy);
    SimulatedDisk copy = sibling();
    names.forEach((path, file) -> copy.names.put(path, twin.apply(file)));
    durableNames.forEach((path, file) -> copy.durableNames.put(path, twin.apply(file)));
    unsynced.forEach(n -> copy.unsynced.add(new Naming(n.gone, n.come, twin.apply(n.file))));
    return copy;
  }

  /** Returns one of the disks that a power cut could leave now. */
  public SimulatedDisk afterPowerCut(Random random) {
    Map<Path, SimulatedFile> kept = new LinkedHashMap<>(durableNames);
    unsynced.stream().filter(n -> random.nextBoolean()).forEach(n -> n.applyTo(kept));
    UnaryOperator<SimulatedFile> survivor = once(file -> file.afterPowerCut(random));
    SimulatedDisk disk = sibling();
    new TreeMap<>(kept)
        .forEach(
            (path, file) -> {
              if (disk.names.containsKey(path.getParent())) {
                disk.names.put(path, survivor.apply(file));
              }
            });
    disk.durableNames.putAll(disk.names);
    return disk;
  }

  private SimulatedDisk sibling() {
    SimulatedDisk disk = new SimulatedDisk();
    disk.skipsSync = skipsSync;
    return disk;
  }

  private static UnaryOperator<SimulatedFile> once(UnaryOperator<SimulatedFile> function) {
    IdentityHashMap<SimulatedFile, SimulatedFile> done = new IdentityHashMap<>();
    done.put(DIRECTORY, DIRECTORY);
    return file -> file == null ? null : done.computeIfAbsent(file, function);
  }

  /** Returns a list that gains a copy of the disk before each later change or sync. */
  public List<SimulatedDisk> recordHistory() {
    history = new ArrayList<>();
    return history;
  }

  /** Makes the syncs of some files or directories do nothing, here and in every copy. */
  public void skipSyncs(Predicate<Path> paths) {
    skipsSync = paths;
  }

  public void makeReadOnly(Predicate<Path> paths) {
    readOnly = paths;
  }

  /** Fails one operation with an I/O error, after this many more have succeeded. */
  public void failAfter(int count) {
    failAt = steps + count;
  }

  /** Has no room left after this many more operations. */
  public void fillAfter(int count) {
    fullFrom = steps + count;
  }

  /** Has no room left under some paths. */
  public void fill(Predicate<Path> paths) {
    full = paths;
  }

  public void heal() {
    full = path -> false;
    failAt = -1;
    fullFrom = Integer.MAX_VALUE;
  }

  /** Returns how many operations there have been. */
  public int steps() {
    return steps;
  }

  /** Returns how many operations have changed or synced something. */
  public int changes() {
    return changes;
  }

  public long bytesWritten() {
    return bytesWritten;
  }

  public byte[] bytes(Path file) {
    return names.get(file).bytes().clone();
  }

  /** Puts a file there from outside, durably. Null deletes it. */
  public void put(Path file, byte[] bytes) {
    for (Path up = file.getParent(); up != null; up = up.getParent()) {
      names.put(up, DIRECTORY);
      durableNames.put(up, DIRECTORY);
    }
    Naming naming =
        bytes == null
            ? new Naming(file, null, null)
            : new Naming(null, file, new SimulatedFile(bytes.clone()));
    naming.applyTo(names);
    naming.applyTo(durableNames);
  }

  /** Returns the only file in a directory whose name ends so. */
  public Path find(Path directory, String suffix) {
    List<Path> found = children(directory).stream().filter(endsWith(suffix)).toList();
    if (found.size() != 1) {
      throw new AssertionError("Expected one " + suffix + " in " + directory + ": " + found);
    }
    return found.get(0);
  }

  public static Predicate<Path> endsWith(String suffix) {
    return path -> path.toString().endsWith(suffix);
  }

  /** Returns every name with its bytes in hexadecimal. */
  public Map<Path, String> dump() {
    Map<Path, String> dump = new TreeMap<>();
    names.forEach((path, file) -> dump.put(path, HexFormat.of().formatHex(file.bytes())));
    return dump;
  }

  private void step() throws IOException {
    if (steps++ == failAt) {
      throw new IOException("Input/output error");
    }
  }

  private void change(Path path, boolean needsRoom) throws IOException {
    if (history != null) {
      history.add(copy());
    }
    changes++;
    step();
    if (readOnly.test(path)) {
      throw new AccessDeniedException(path.toString());
    }
    if (needsRoom && (steps > fullFrom || full.test(path))) {
      throw new NoSpaceException(NO_SPACE);
    }
  }

  private SimulatedFile existing(Path path) throws IOException {
    SimulatedFile file = names.get(path);
    if (file == null) {
      throw new NoSuchFileException(path.toString());
    }
    return file;
  }

  private void name(Path gone, Path come, SimulatedFile file) throws IOException {
    Naming naming = new Naming(gone, come, file);
    existing(naming.directory());
    change(naming.directory(), gone == null);
    naming.applyTo(names);
    unsynced.add(naming);
  }

  private List<Path> children(Path directory) {
    return names.keySet().stream().filter(p -> directory.equals(p.getParent())).sorted().toList();
  }

  @Override
  public boolean exists(Path path) throws IOException {
    step();
    return names.containsKey(path);
  }

  @Override
  public boolean isWritable(Path path) {
    return names.containsKey(path) && !readOnly.test(path);
  }

  @Override
  public boolean isRegularFile(Path path) {
    return names.getOrDefault(path, DIRECTORY) != DIRECTORY;
  }

  @Override
  public Path canonical(Path path) throws IOException {
    step();
    return path;
  }

  @Override
  public OpenFile open(Path file, boolean write) throws IOException {
    step();
    return new Handle(file, existing(file));
  }

  @Override
  public OpenFile create(Path file) throws IOException {
    if (names.containsKey(file)) {
      throw new FileAlreadyExistsException(file.toString());
    }
    name(null, file, new SimulatedFile(new byte[0]));
    return new Handle(file, existing(file));
  }

  @Override
  public void createDirectory(Path directory) throws IOException {
    if (!exists(directory)) {
      name(null, directory, DIRECTORY);
    }
  }

  @Override
  public void rename(Path from, Path to) throws IOException {
    name(from, to, existing(from));
  }

  @Override
  public boolean delete(Path path) throws IOException {
    boolean existed = exists(path);
    if (existed) {
      name(path, null, null);
    }
    return existed;
  }

  @Override
  public List<Path> list(Path directory) throws IOException {
    step();
    return children(directory);
  }

  @Override
  public void syncDirectory(Path directory) throws IOException {
    change(directory, false);
    if (!skipsSync.test(directory)) {
      Predicate<Naming> here = naming -> naming.directory().equals(directory);
      unsynced.stream().filter(here).forEach(naming -> naming.applyTo(durableNames));
      unsynced.removeIf(here);
    }
  }

  @Override
  public boolean replacesOpenFiles(Path file) {
    return true;
  }

  @Override
  public boolean ifFree(Path lockFile, Locked<?> work) throws IOException, PsaException {
    return !locks.contains(lockFile) && Disk.super.ifFree(lockFile, work);
  }

  @Override
  public <T> T locked(Path lockFile, Locked<T> work) throws IOException, PsaException {
    if (!exists(lockFile) && !readOnly.test(lockFile)) {
      create(lockFile).close();
    }
    if (!locks.add(lockFile)) {
      throw new AssertionError(lockFile + " is locked twice");
    }
    try {
      return work.run();
    } finally {
      locks.remove(lockFile);
    }
  }

  private final class Handle implements OpenFile {
    private final Path path;
    private final SimulatedFile file;

    Handle(Path path, SimulatedFile file) {
      this.path = path;
      this.file = file;
    }

    @Override
    public long size() throws IOException {
      step();
      return file.bytes().length;
    }

    @Override
    public void read(long position, byte[] into, int offset, int length) throws IOException {
      if (position + length > size()) {
        throw new EOFException();
      }
      System.arraycopy(file.bytes(), (int) position, into, offset, length);
    }

    @Override
    public void write(long position, byte[] bytes, int offset, int length) throws IOException {
      int done = length / 2;
      try {
        change(path, position + length > file.bytes().length);
        done = length;
      } finally {
        file.write((int) position, Arrays.copyOfRange(bytes, offset, offset + done));
        bytesWritten += done;
      }
    }

    @Override
    public void truncate(long size) throws IOException {
      change(path, false);
      file.truncate((int) size);
    }

    @Override
    public void sync() throws IOException {
      try {
        change(path, false);
      } catch (IOException e) {
        file.failSync(new Random(steps));
        throw e;
      }
      if (!skipsSync.test(path)) {
        file.sync();
      }
    }

    @Override
    public void close() {}
  }
}
