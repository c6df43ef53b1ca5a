package io.psa4j.conformance.vectors.known;

import static io.psa4j.conformance.vectors.Checks.check;
import static io.psa4j.conformance.vectors.Checks.same;

import io.psa4j.conformance.vectors.ApiNames;
import io.psa4j.conformance.vectors.Case;
import io.psa4j.conformance.vectors.Checks;
import io.psa4j.conformance.vectors.Rule;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.regex.Pattern;

/** Holds the API's constants to the table of the reference headers. */
public final class Constants {
  /** The kinds of name that may lack a counterpart. Any other that lacks one fails. */
  private static final Pattern C_ONLY =
      Pattern.compile(
          String.join(
              "|",
              "PSA_\\w+_API_VERSION_\\w+",
              // Success is a return, and the statuses of calls between partitions never arise.
              "PSA_SUCCESS|PSA_OPERATION_INCOMPLETE|PSA_ERROR_(PROGRAMMER_ERROR|CONNECTION_\\w+)",
              // Enums and booleans that have no number.
              "PSA_KEY_DERIVATION_INPUT_\\w+|PSA_PAKE_\\w+",
              // Sizes of buffers, and ranges or states that a caller never states.
              "PSA_\\w+_(SIZE|LENGTH)(_\\d+)?|PSA_KEY_ID_\\w+_(MIN|MAX)|PSA_KEY_LOCATION_\\w+",
              "PSA_LIFECYCLE_UNKNOWN|PSA_STORAGE_SUPPORT_\\w+"));

  private static final Pattern WPA3 =
      Pattern.compile("PSA_ALG_WPA3_\\w+|PSA_PAKE_STEP_(SALT|COMMIT|CONFIRM_COUNT|KEY_ID)");

  private Constants() {}

  public static List<Case> read(Path file) throws IOException {
    return Files.readAllLines(file).stream()
        .filter(line -> !line.isBlank() && !line.startsWith("name\t"))
        .map(line -> line.split("\t", -1))
        .map(row -> new Case(row[0], trial -> compare(row)))
        .toList();
  }

  private static void compare(String[] row) {
    check(row.length >= 2, "a name and a value, with a tab between them");
    Long value = ApiNames.valueOf(row[0]);
    if (value != null) {
      same(Long.decode(row[1].strip()), value);
    } else if (WPA3.matcher(row[0]).matches()) {
      throw Rule.UNSUPPORTED.skip();
    } else if (C_ONLY.matcher(row[0]).matches()) {
      throw Rule.NOT_IN_JAVA.skip();
    } else {
      throw new Checks.Mismatch("the API has no constant of this name");
    }
  }
}
