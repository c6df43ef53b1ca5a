package io.psa4j.conformance.vectors.mbed;

import static io.psa4j.conformance.vectors.Bytes.hex;
import static io.psa4j.conformance.vectors.Checks.check;

import io.psa4j.PsaException;
import io.psa4j.conformance.vectors.Checks;
import io.psa4j.conformance.vectors.Rule;
import io.psa4j.conformance.vectors.Trial;
import io.psa4j.keys.Algorithm;
import io.psa4j.keys.KeyType;
import io.psa4j.keys.KeyUsage;
import io.psa4j.keys.Lifetime;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.lang.reflect.RecordComponent;
import java.util.Arrays;
import java.util.Iterator;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/**
 * Finds a test function by its name in C, and calls it with the arguments of a case.
 *
 * <p>A function is a static method, not private, of one of {@link #CLASSES}: {@code hash_setup} is
 * {@code hashSetup}. After the {@link Trial}, its parameters are those of the C function, in order.
 * Each one's type says how to read its argument, and a record takes one for each component.
 */
final class Functions {
  /** An argument that is one name, taken as it is written. */
  record Name(String text) {}

  private static final List<Class<?>> CLASSES =
      List.of(
          AeadFunctions.class,
          AeadStateFunctions.class,
          AgreementFunctions.class,
          AsymmetricFunctions.class,
          CipherFunctions.class,
          DerivationFunctions.class,
          HashFunctions.class,
          InterruptibleFunctions.class,
          ItsFunctions.class,
          KeyFunctions.class,
          MacFunctions.class,
          MetadataFunctions.class,
          PakeFunctions.class,
          PersistenceFunctions.class,
          PolicyFunctions.class,
          ThreadFunctions.class);

  /** The functions that call no PSA API, or reach behind it. */
  private static final Pattern INTERNAL =
      Pattern.compile(
          String.join(
              "|",
              "static_checks|parse_binary_string_test",
              "ecc_conversion_functions(_fail)?|ecdsa_(raw_to_der(_incremental)?|der_to_raw)",
              "(format|parse)_storage_data_check|get_fail",
              "fill_key_store|non_reusable_key_slots_integrity_in_case_of_key_slot_starvation",
              "pake_input_getters_(password|cipher_suite|user|peer)",
              "ecjpake_(invalid_param|selftest)|read_bad_md"));

  private static final Map<String, Method> BY_NAME =
      CLASSES.stream()
          .flatMap(type -> Arrays.stream(type.getDeclaredMethods()))
          .filter(
              method ->
                  !Modifier.isPrivate(method.getModifiers())
                      && method.getParameterCount() > 0
                      && method.getParameterTypes()[0] == Trial.class)
          .collect(
              Collectors.toUnmodifiableMap(
                  method -> method.getName().replaceAll("[A-Z]", "_$0").toLowerCase(Locale.ROOT),
                  method -> method));

  private Functions() {}

  static Method named(String name) {
    if (INTERNAL.matcher(name).matches()) {
      throw Rule.MBED_INTERNALS.skip();
    }
    Method function = BY_NAME.get(name);
    if (function == null) {
      throw new Checks.Mismatch("unknown test function " + name);
    }
    return function;
  }

  static void call(Method function, Trial trial, List<String> arguments) throws Exception {
    Iterator<String> rest = arguments.iterator();
    Object[] values = new Object[function.getParameterCount()];
    values[0] = trial;
    for (int i = 1; i < values.length; i++) {
      values[i] = read(function.getParameterTypes()[i], rest);
    }
    check(!rest.hasNext(), "fewer arguments than " + arguments.size());
    try {
      function.invoke(null, values);
    } catch (InvocationTargetException e) {
      throw e.getCause() instanceof Exception cause ? cause : e;
    }
  }

  private static Object read(Class<?> type, Iterator<String> arguments) throws Exception {
    if (type.isRecord()
        && type != Name.class
        && type.getPackage().equals(Functions.class.getPackage())) {
      Class<?>[] types =
          Arrays.stream(type.getRecordComponents())
              .map(RecordComponent::getType)
              .toArray(Class<?>[]::new);
      Object[] values = new Object[types.length];
      for (int i = 0; i < types.length; i++) {
        values[i] = read(types[i], arguments);
      }
      return type.getDeclaredConstructor(types).newInstance(values);
    }
    check(arguments.hasNext(), "more arguments");
    String text = arguments.next();
    if (type == Name.class) {
      return new Name(text);
    }
    if (type == String.class || type == byte[].class) {
      check(
          text.length() >= 2 && text.startsWith("\"") && text.endsWith("\""),
          "a quoted argument, got " + text);
      String inner = text.substring(1, text.length() - 1);
      return type == String.class ? inner : hex(inner);
    }
    if (type.isEnum()) {
      return Arrays.stream(type.getEnumConstants())
          .filter(constant -> constant.toString().equals(text))
          .findFirst()
          .orElseThrow(() -> new Checks.Mismatch("unknown name " + text));
    }
    return number(type, Expression.evaluate(text, Symbols::valueOf));
  }

  private static Object number(Class<?> type, long value) throws PsaException {
    int code = (int) value;
    if (type == long.class) {
      return value;
    }
    if (type == boolean.class) {
      return value != 0;
    }
    if (type == Algorithm.class) {
      return Algorithm.fromCode(code);
    }
    if (type == KeyType.class) {
      return KeyType.fromCode(code & 0xffff);
    }
    if (type == Lifetime.class) {
      return Lifetime.fromCode(code);
    }
    if (type == Set.class) {
      return KeyUsage.decode(code);
    }
    return code;
  }
}
