package io.psa4j.conformance;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.psa4j.cli.InThisJvm;
import io.psa4j.cli.keytool.KeytoolMain;
import io.psa4j.provider.PsaProvider;
import java.io.ByteArrayInputStream;
import java.io.DataInputStream;
import java.io.EOFException;
import java.io.IOException;
import java.io.PrintStream;
import java.lang.reflect.Constructor;
import java.lang.reflect.Field;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Method;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.security.Permission;
import java.security.Security;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Properties;
import java.util.stream.Stream;

/** The program in a {@link SharedJvm}. It ends with its input, and so with the tests' own JVM. */
final class SharedJvmMain {
  static final String EXIT = "exit ";

  private SharedJvmMain() {}

  public static void main(String[] arguments) throws Exception {
    DataInputStream requests = new DataInputStream(System.in);
    PrintStream replies = System.out;
    catchExits();
    while (true) {
      List<String> command;
      try {
        command = read(requests);
      } catch (EOFException e) {
        return;
      }
      setEnvironment(read(requests));
      replies.println(EXIT + runAndTidyUp(command, Path.of(requests.readUTF())));
    }
  }

  private static int runAndTidyUp(List<String> command, Path streams) throws IOException {
    Properties properties = (Properties) System.getProperties().clone();
    try (PrintStream out = new PrintStream(streams.resolve("out").toFile(), UTF_8);
        PrintStream err = new PrintStream(streams.resolve("err").toFile(), UTF_8)) {
      System.setIn(new ByteArrayInputStream(Files.readAllBytes(streams.resolve("in"))));
      System.setOut(out);
      System.setErr(err);
      System.setProperty("user.home", System.getenv("HOME"));
      List<String> arguments = command.subList(1, command.size());
      try {
        return switch (command.get(0)) {
          case "psa" -> psa(arguments, streams);
          case "keytool" -> keytool(arguments);
          default -> callMain(command.get(0), arguments);
        };
      } catch (Exception | Error e) {
        e.printStackTrace(err);
        return 1;
      }
    } finally {
      Security.removeProvider(PsaProvider.NAME);
      System.setProperties(properties);
    }
  }

  /**
   * {@code psa keytool} finds a {@code java} that only notes its arguments, which then run here.
   */
  private static int psa(List<String> arguments, Path streams) throws Exception {
    if (arguments.indexOf("keytool") != 0) {
      return InThisJvm.run(arguments);
    }
    Path stub = Files.createDirectory(streams.resolve("bin")).resolve("java");
    Files.writeString(stub, "#!/bin/sh\nprintf '%s\\0' \"$@\" > \"$0.arguments\"\n");
    Files.setPosixFilePermissions(stub, PosixFilePermissions.fromString("rwx------"));
    // The JDK finds its own modules through java.home, when it first loads from them.
    InThisJvm.parse(List.of("keytool"));
    String javaHome = System.setProperty("java.home", streams.toString());
    int exit = InThisJvm.run(arguments);
    System.setProperty("java.home", javaHome);
    Path noted = stub.resolveSibling("java.arguments");
    if (exit != 0 || !Files.exists(noted)) {
      return exit;
    }
    List<String> words = words(noted);
    int main = words.indexOf(KeytoolMain.class.getName());
    return keytool(
        Stream.concat(
                words.subList(0, main).stream().map(option -> "-J" + option),
                words.stream().skip(main + 1))
            .toList());
  }

  private static int keytool(List<String> arguments) throws ReflectiveOperationException {
    for (String word : arguments) {
      if (word.startsWith("-J-D")) {
        String[] property = word.substring("-J-D".length()).split("=", 2);
        System.setProperty(property[0], property[1]);
      }
    }
    Class<?> tool = Class.forName("sun.security.tools.keytool.Main");
    Constructor<?> constructor = tool.getDeclaredConstructor();
    Method run = tool.getDeclaredMethod("run", String[].class, PrintStream.class);
    constructor.setAccessible(true);
    run.setAccessible(true);
    String[] words =
        arguments.stream().filter(word -> !word.startsWith("-J")).toArray(String[]::new);
    try {
      return run.invoke(constructor.newInstance(), words, System.out) instanceof Integer exit
          ? exit
          : 0;
    } catch (InvocationTargetException e) {
      if (e.getCause() instanceof Exit exit) {
        return exit.code;
      }
      throw e;
    }
  }

  /** The keytool of JDK 25 returns its exit code. That of JDK 17 exits, which this prevents. */
  @SuppressWarnings("removal")
  private static void catchExits() {
    if (Runtime.version().feature() == 17) {
      System.setSecurityManager(
          new SecurityManager() {
            @Override
            public void checkPermission(Permission permission) {}

            @Override
            public void checkPermission(Permission permission, Object context) {}

            @Override
            public void checkExit(int code) {
              throw new Exit(code);
            }
          });
    }
  }

  private static final class Exit extends Error {
    private static final long serialVersionUID = 1;

    private final int code;

    Exit(int code) {
      this.code = code;
    }
  }

  private static int callMain(String program, List<String> arguments)
      throws ReflectiveOperationException {
    Object array = arguments.toArray(String[]::new);
    Class.forName(program).getMethod("main", String[].class).invoke(null, array);
    return 0;
  }

  /** Returns the words of a file in which a zero byte ends each. */
  static List<String> words(Path file) throws IOException {
    List<String> pieces = List.of(Files.readString(file).split("\0", -1));
    return pieces.subList(0, pieces.size() - 1);
  }

  /** Java has no call for this, so it changes the map behind {@code System.getenv}. */
  @SuppressWarnings("unchecked")
  private static void setEnvironment(List<String> assignments) throws ReflectiveOperationException {
    Field backing = System.getenv().getClass().getDeclaredField("m");
    backing.setAccessible(true);
    Map<String, String> environment = (Map<String, String>) backing.get(System.getenv());
    environment.clear();
    for (String assignment : assignments) {
      String[] parts = assignment.split("=", 2);
      environment.put(parts[0], parts[1]);
    }
  }

  private static List<String> read(DataInputStream in) throws IOException {
    List<String> words = new ArrayList<>();
    for (int count = in.readInt(); count > 0; count--) {
      words.add(in.readUTF());
    }
    return words;
  }
}
