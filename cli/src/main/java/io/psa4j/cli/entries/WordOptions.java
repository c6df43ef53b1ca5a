package io.psa4j.cli.entries;

import io.psa4j.internal.operator.Words;
import io.psa4j.keys.Algorithm;
import io.psa4j.keys.KeyAttributes;
import java.util.Iterator;
import picocli.CommandLine.ITypeConverter;
import picocli.CommandLine.TypeConversionException;

/** The tables of {@link Words}, as picocli converts with them and completes from them. */
final class WordOptions {
  private WordOptions() {}

  private abstract static class Converter<T> implements ITypeConverter<T>, Iterable<String> {
    private final Words.Table<T> table;

    Converter(Words.Table<T> table) {
      this.table = table;
    }

    @Override
    public final T convert(String word) {
      try {
        return table.convert(word);
      } catch (Words.UnknownWord e) {
        throw new TypeConversionException(e.getMessage());
      }
    }

    @Override
    public final Iterator<String> iterator() {
      return table.iterator();
    }
  }

  static final class Types extends Converter<KeyAttributes> {
    Types() {
      super(new Words.Types());
    }
  }

  static final class Uses extends Converter<Words.Use> {
    Uses() {
      super(new Words.Uses());
    }
  }

  static final class Algorithms extends Converter<Algorithm> {
    Algorithms() {
      super(new Words.Algorithms());
    }
  }
}
