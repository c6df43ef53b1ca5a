package io.psa4j.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Path;
import java.security.Key;
import java.security.KeyStore;
import java.security.KeyStoreException;
import java.security.UnrecoverableKeyException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.stream.Stream;

/**
 * Someone with two machines, who does what people and frameworks do, runs whatever a refusal
 * advises, and answers no to every question. Each step is drawn from a seed.
 */
final class Operator {
  private static final List<String> ALIASES = List.of("a", "b", "c");
  private static final List<Path> FILES =
      List.of(Computer.HOME.resolve("one.psa"), Computer.HOME.resolve("two.psa"));
  private static final int ADVICE_FOLLOWED = 3;

  private interface Action {
    void run() throws Exception;
  }

  /** A machine, and what it has acknowledged. */
  private static final class Desk {
    final Computer computer;
    final Map<String, Set<String>> everInLive = new HashMap<>();
    final Set<String> inLive = new HashSet<>();
    final Set<String> inFiles = new HashSet<>();
    String livePassword;

    Desk(Computer computer, String password) {
      this.computer = computer;
      this.livePassword = password;
    }
  }

  final List<String> story = new ArrayList<>();

  private final Random random;
  private final List<String> passwords = new ArrayList<>(List.of("password 0"));
  private final List<Desk> desks = new ArrayList<>();
  private final boolean usesFiles;
  private Desk desk;
  private Computer computer;
  private int keys;

  Operator(Computer.Setup setup, long seed) {
    // Neighbouring seeds would start with the same draws.
    this.random = new Random(new SplittableRandom(seed).nextLong());
    this.usesFiles = random.nextInt(3) > 0;
    desks.add(new Desk(new Computer(setup), passwords.get(0)));
    desks.add(new Desk(new Computer(setup), passwords.get(0)));
  }

  /**
   * Takes one step, and fails unless every acknowledged key of its machine is still within reach.
   */
  void step() throws Exception {
    desk = desks.get(usesFiles && random.nextInt(4) == 0 ? 1 : 0);
    computer = desk.computer;
    computer.now = computer.now.plusSeconds(60);
    story.add("on machine " + desks.indexOf(desk) + ":");
    Set<String> lost;
    if (usesFiles) {
      withFiles();
      lost = new Search(computer, passwords, desk.inFiles).inFiles(FILES);
    } else {
      withLiveStore();
      lost = new Search(computer, passwords, desk.inLive).inLiveStore(desk.livePassword);
    }
    assertThat(lost).as("lost keys").isEmpty();
  }

  private <T> T any(List<T> choices) {
    return choices.get(random.nextInt(choices.size()));
  }

  private void tell(String what) {
    story.add("  " + what);
  }

  private void withFiles() throws Exception {
    Path file = any(FILES);
    Path other = FILES.get(1 - FILES.indexOf(file));
    Computer elsewhere = desks.get(1 - desks.indexOf(desk)).computer;
    int draw = random.nextInt(12);
    if (draw < 2 && computer.has(other)) {
      tell("copy " + other + " over " + file);
      computer.disk.put(file, computer.disk.bytes(other));
    } else if (draw < 4 && elsewhere.has(other)) {
      tell("fetch " + other + " from the other machine as " + file);
      computer.disk.put(file, elsewhere.disk.bytes(other));
      psa(file, "list", "--keystore", file);
    } else if (draw == 4 && computer.has(file)) {
      psa(file, "undelete", "--keystore", file, "--alias", any(ALIASES), "--as", any(ALIASES));
    } else if (draw == 5 && computer.has(file)) {
      race(file);
    } else if (draw < 8) {
      inTrouble(
          List.of(Computer.HOME, Computer.ANCHOR, Computer.HOME.getParent()), () -> edit(file));
      // The warning says that a save has left no recovery copy. Opening the file makes one.
      if (computer.has(file)) {
        psa(file, "list", "--keystore", file);
      }
    } else {
      edit(file);
    }
  }

  private void inTrouble(List<Path> places, Action action) throws Exception {
    Path place = any(places);
    boolean full = random.nextBoolean();
    tell(place + (full ? " is full" : " is read-only"));
    if (full) {
      computer.disk.fill(path -> path.startsWith(place));
    } else {
      computer.disk.makeReadOnly(path -> path.startsWith(place));
    }
    action.run();
    tell("the disk is mended");
    computer.disk.heal();
    computer.disk.makeReadOnly(path -> false);
  }

  private record Loaded(KeyStore keys, String password) {}

  private Loaded load(Path file) throws Exception {
    IOException refusal = null;
    for (String password : passwords) {
      try {
        return new Loaded(computer.load(file, password), password);
      } catch (IOException e) {
        refusal = e;
        if (!(e.getCause() instanceof UnrecoverableKeyException)) {
          break;
        }
      }
    }
    refused(refusal, file);
    return null;
  }

  private void edit(Path file) throws Exception {
    tell("load " + file);
    Loaded loaded = load(file);
    if (loaded != null) {
      changeAndSave(loaded, file);
    }
  }

  /** Two programs have the file open, and the second to save is refused. */
  private void race(Path file) throws Exception {
    tell("load " + file + " and keep it open");
    Loaded slow = load(file);
    if (slow != null) {
      edit(file);
      changeAndSave(slow, file);
      assertThat(load(file)).as("the file after a refused save").isNotNull();
    }
  }

  private void changeAndSave(Loaded loaded, Path file) throws Exception {
    String password = random.nextInt(6) == 0 ? newPassword() : loaded.password();
    try {
      change(loaded.keys(), new HashMap<>());
      if (random.nextBoolean()) {
        tell("save to an emptied file with " + password);
        computer.saveDirectly(loaded.keys(), file, password);
      } else {
        tell("save like keytool with " + password);
        computer.saveLikeKeytool(loaded.keys(), file, password);
      }
      desk.inFiles.addAll(Computer.prints(loaded.keys()));
    } catch (IOException | KeyStoreException e) {
      refused(e, file);
    }
  }

  private String newPassword() {
    passwords.add(0, "password " + passwords.size());
    return passwords.get(0);
  }

  /**
   * Makes one change to a KeyStore, notes which alias has held which key, and returns any new key.
   */
  private Set<String> change(KeyStore store, Map<String, Set<String>> held) throws Exception {
    String alias = any(ALIASES);
    String to = any(ALIASES);
    Key present = store.getKey(alias, null);
    int draw = present == null ? 0 : random.nextInt(6);
    Key key = draw < 2 ? Computer.key(keys++) : present;
    String print = Computer.print(key);
    held.computeIfAbsent(draw < 2 ? alias : to, name -> new HashSet<>()).add(print);
    switch (draw) {
      case 0, 1 -> {
        tell("set " + alias + " to " + print);
        store.setKeyEntry(alias, key, null, null);
        return Set.of(print);
      }
      case 2 -> {
        tell("delete " + alias);
        store.deleteEntry(alias);
      }
      case 3 -> {
        tell("delete all but " + alias);
        for (String each : Collections.list(store.aliases())) {
          if (!each.equals(alias)) {
            store.deleteEntry(each);
          }
        }
      }
      case 4 -> {
        tell("delete " + alias + ", then set " + to + " to its key");
        store.deleteEntry(alias);
        store.setKeyEntry(to, key, null, null);
      }
      default -> {
        tell("set " + to + " to the key of " + alias + ", then delete that");
        store.setKeyEntry(to, key, null, null);
        store.deleteEntry(alias);
      }
    }
    return Set.of();
  }

  private void withLiveStore() throws Exception {
    String alias = any(ALIASES);
    switch (desk.inLive.isEmpty() ? -1 : random.nextInt(10)) {
      case 0 -> psa("", "undelete", "--alias", alias);
      case 1 -> psa("", "destroy", "--alias", alias);
      case 2 -> {
        if (psa("", "destroy", "--alias", alias, "--yes").exit() == 0) {
          desk.inLive.removeAll(desk.everInLive.get(alias));
        }
      }
      case 3 -> changeLivePassword();
      case 4 -> inTrouble(List.of(Computer.STORE, Computer.ANCHOR), this::changeLiveStore);
      case 5, 6 -> archiveDuringWrites();
      default -> changeLiveStore();
    }
  }

  private void changeLiveStore() throws Exception {
    try {
      desk.inLive.addAll(change(computer.live(desk.livePassword), desk.everInLive));
    } catch (IOException | KeyStoreException e) {
      refused(e, "");
    }
  }

  private void changeLivePassword() throws Exception {
    tell("change the password");
    KeyStore live = computer.live(desk.livePassword);
    desk.livePassword = newPassword();
    live.store(null, desk.livePassword.toCharArray());
  }

  /** tar notes a file's length, and reads that much at its own pace. */
  private void archiveDuringWrites() throws Exception {
    tell("tar starts");
    Set<String> throughout = new HashSet<>(desk.inLive);
    Path log = Computer.STORE.resolve("store.log");
    byte[] before = computer.disk.bytes(log);
    for (int writes = 1 + random.nextInt(2); writes > 0; writes--) {
      if (random.nextInt(5) == 0) {
        changeLivePassword();
      } else {
        changeLiveStore();
      }
    }
    Computer restored = computer.blank();
    for (Path file : computer.disk.list(Computer.STORE)) {
      restored.disk.put(file, computer.disk.bytes(file));
    }
    byte[] archived = Arrays.copyOf(computer.disk.bytes(log), before.length);
    System.arraycopy(
        before, 0, archived, 0, random.nextBoolean() ? 0 : random.nextInt(before.length));
    restored.disk.put(log, archived);
    tell("tar ends, and is unpacked on a new machine");
    Path backup = Computer.HOME.resolve("salvaged");
    String password =
        passwords.stream()
            .filter(
                each ->
                    restored.psa(each, "", "adopt").exit() == 0
                        || (restored.psa(each, "", "backup", "--salvage", backup).exit() == 0
                            && restored.psa(each, "yes\n", "restore", backup).exit() == 0))
            .findFirst()
            .orElseThrow(() -> new AssertionError("The archive does not open."));
    assertThat(new Search(restored, passwords, throughout).inLiveStore(password))
        .as("lost keys in the archive")
        .isEmpty();
  }

  private void refused(Exception e, Object file) {
    tell("refused: " + e.getMessage());
    follow(new Outcome(1, "", String.valueOf(e.getMessage())), file, ADVICE_FOLLOWED);
  }

  private Outcome psa(Object file, Object... command) {
    Outcome outcome = run(command);
    follow(outcome, file, ADVICE_FOLLOWED);
    return outcome;
  }

  private void follow(Outcome refusal, Object file, int patience) {
    List<String[]> advice = refusal.exit() == 1 && patience > 0 ? refusal.steps(file) : List.of();
    if (!advice.isEmpty()) {
      follow(run(Stream.of(any(advice)).toArray()), file, patience - 1);
    }
  }

  private Outcome run(Object... command) {
    Outcome outcome = null;
    for (String password : passwords) {
      outcome = computer.psa(password, "no\n", command);
      if (!outcome.err().contains("Wrong password")) {
        break;
      }
    }
    tell("psa " + Arrays.toString(command) + ": " + outcome);
    return outcome;
  }
}
