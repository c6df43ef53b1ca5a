package io.psa4j.conformance.vectors.mbed;

import static io.psa4j.conformance.vectors.Checks.check;

import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.LongBinaryOperator;
import java.util.regex.Pattern;

/** Evaluates a C integer expression in 64 bits. */
final class Expression {
  /** Gives a name its value. A name that is not a macro has no arguments. */
  interface Scope {
    long valueOf(String name, List<Long> arguments);
  }

  private static final Pattern TOKEN = Pattern.compile("\\w+|[<>=!]=|<<|>>|\\S");

  /** The binary operators, the loosest first. */
  private static final List<Map<String, LongBinaryOperator>> LEVELS =
      List.of(
          Map.of("|", (a, b) -> a | b),
          Map.of("^", (a, b) -> a ^ b),
          Map.of("&", (a, b) -> a & b),
          Map.of("==", (a, b) -> a == b ? 1 : 0, "!=", (a, b) -> a != b ? 1 : 0),
          // Only sizes are compared, SIZE_MAX among them.
          Map.of(
              "<",
              (a, b) -> Long.compareUnsigned(a, b) < 0 ? 1 : 0,
              "<=",
              (a, b) -> Long.compareUnsigned(a, b) <= 0 ? 1 : 0,
              ">",
              (a, b) -> Long.compareUnsigned(a, b) > 0 ? 1 : 0,
              ">=",
              (a, b) -> Long.compareUnsigned(a, b) >= 0 ? 1 : 0),
          Map.of("<<", (a, b) -> a << b, ">>", (a, b) -> a >> b),
          Map.of("+", (a, b) -> a + b, "-", (a, b) -> a - b),
          Map.of("*", (a, b) -> a * b, "/", (a, b) -> a / b));

  private final String text;
  private final List<String> tokens;
  private final Scope scope;
  private int position;

  private Expression(String text, Scope scope) {
    this.text = text;
    this.tokens = TOKEN.matcher(text).results().map(match -> match.group()).toList();
    this.scope = scope;
  }

  static long evaluate(String text, Scope scope) {
    Expression expression = new Expression(text, scope);
    long value = expression.binary(0);
    expression.require(expression.peek().isEmpty());
    return value;
  }

  private long binary(int level) {
    if (level == LEVELS.size()) {
      return unary();
    }
    long value = binary(level + 1);
    LongBinaryOperator operator;
    while ((operator = LEVELS.get(level).get(peek())) != null) {
      position++;
      value = operator.applyAsLong(value, binary(level + 1));
    }
    return value;
  }

  private long unary() {
    String token = peek();
    position++;
    return switch (token) {
      case "-" -> -unary();
      case "~" -> ~unary();
      case "!" -> unary() == 0 ? 1 : 0;
      case "(" -> {
        long value = binary(0);
        require(take(")"));
        yield value;
      }
      default -> operand(token);
    };
  }

  private long operand(String token) {
    require(token.matches("\\w+"));
    if (Character.isDigit(token.charAt(0))) {
      String digits = token.toLowerCase(Locale.ROOT).replaceFirst("[ul]+$", "");
      return digits.startsWith("0x")
          ? Long.parseUnsignedLong(digits.substring(2), 16)
          : Long.parseUnsignedLong(digits, digits.startsWith("0") ? 8 : 10);
    }
    List<Long> arguments = new ArrayList<>();
    if (take("(")) {
      do {
        arguments.add(binary(0));
      } while (take(","));
      require(take(")"));
    }
    return scope.valueOf(token, arguments);
  }

  private String peek() {
    return position < tokens.size() ? tokens.get(position) : "";
  }

  private boolean take(String token) {
    boolean next = peek().equals(token);
    position += next ? 1 : 0;
    return next;
  }

  private void require(boolean wellFormed) {
    check(wellFormed, "an integer expression, got '" + text + "'");
  }
}
