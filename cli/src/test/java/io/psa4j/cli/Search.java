package io.psa4j.cli;

import com.google.gson.JsonElement;
import com.google.gson.JsonParser;
import java.io.IOException;
import java.nio.file.Path;
import java.security.UnrecoverableKeyException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * Looks for keys on a twin of a machine with nothing but the manual's commands. It tries the easy
 * ways first, and stops when it has all that are wanted.
 */
final class Search {
  private static final Pattern TRACKED = Pattern.compile("Tracked file: +([-0-9a-f]{36})");

  private final Computer computer;
  private final List<String> passwords;
  private final Set<String> missing;
  private int scratch;

  /** The passwords are all that the operator has used, the latest first. */
  Search(Computer computer, List<String> passwords, Set<String> wanted) {
    this.computer = computer.copy();
    this.passwords = passwords;
    this.missing = new HashSet<>(wanted);
  }

  /** Returns the keys that the live store does not give up. */
  Set<String> inLiveStore(String password) throws Exception {
    if (!missing.isEmpty()) {
      missing.removeAll(Computer.prints(computer.live(password)));
    }
    if (!missing.isEmpty()) {
      undeleteAll(password, "", List.of());
      missing.removeAll(Computer.prints(computer.live(password)));
    }
    return missing;
  }

  /** Returns the keys that neither the files nor the anchor's copies give up. */
  Set<String> inFiles(List<Path> files) throws Exception {
    Map<Path, String> opened = new LinkedHashMap<>();
    List<Path> refused = new ArrayList<>();
    for (Path file : files) {
      if (!missing.isEmpty() && computer.has(file) && !open(file, opened)) {
        refused.add(file);
      }
    }
    undeleteIn(opened);
    for (Path file : refused) {
      if (runs("adopt", "--separate", "--keystore", file)) {
        open(file, opened);
      }
    }
    undeleteIn(opened);
    if (!missing.isEmpty()) {
      for (String id :
          TRACKED
              .matcher(computer.psa(passwords.get(0), "", "status").out())
              .results()
              .map(match -> match.group(1))
              .toList()) {
        Path file = Computer.HOME.resolve("recovered-" + id);
        if (runs("recover", "--id", id, "--keystore", file)) {
          open(file, opened);
          undeleteIn(opened);
        }
      }
    }
    return missing;
  }

  private boolean runs(Object... command) {
    return !missing.isEmpty()
        && passwords.stream()
            .anyMatch(password -> computer.psa(password, "no\n", command).exit() == 0);
  }

  private boolean open(Path file, Map<Path, String> opened) throws Exception {
    for (String password : passwords) {
      try {
        missing.removeAll(Computer.prints(computer.load(file, password)));
        opened.put(file, password);
        return true;
      } catch (IOException e) {
        if (!(e.getCause() instanceof UnrecoverableKeyException)) {
          return false;
        }
      }
    }
    return false;
  }

  private void undeleteIn(Map<Path, String> opened) throws Exception {
    for (Map.Entry<Path, String> file : opened.entrySet()) {
      if (!missing.isEmpty()) {
        List<Object> options = new ArrayList<>(List.of("--keystore", file.getKey()));
        options.addAll(Collections.nCopies(passwords.size(), "--earlier-password"));
        if (undeleteAll(file.getValue(), String.join("\n", passwords) + "\n", options)) {
          missing.removeAll(Computer.prints(computer.load(file.getKey(), file.getValue())));
        }
      }
    }
    opened.clear();
  }

  private boolean undeleteAll(String password, String input, List<Object> options) {
    Outcome listing = computer.psa(password, input, with(options, "list", "--retired", "--json"));
    boolean any = false;
    for (JsonElement row :
        listing.exit() == 0
            ? JsonParser.parseString(listing.out()).getAsJsonArray().asList()
            : List.<JsonElement>of()) {
      String alias = row.getAsJsonObject().get("alias").getAsString();
      String id = row.getAsJsonObject().get("id").getAsString();
      any |=
          computer
                  .psa(
                      password,
                      input,
                      with(
                          options,
                          "undelete",
                          "--alias",
                          alias,
                          "--id",
                          id,
                          "--as",
                          "found" + scratch++))
                  .exit()
              == 0;
    }
    return any;
  }

  private static Object[] with(List<Object> options, Object... command) {
    return Stream.concat(Stream.of(command), options.stream()).toArray();
  }
}
