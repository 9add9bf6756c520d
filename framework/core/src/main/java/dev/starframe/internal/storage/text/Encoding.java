package dev.starframe.internal.storage.text;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.starframe.internal.storage.text.value.Misfit;
import io.vavr.control.Option;
import java.nio.ByteBuffer;
import java.nio.CharBuffer;
import java.nio.charset.Charset;
import java.nio.charset.CodingErrorAction;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.List;
import java.util.regex.Pattern;

/**
 * The charset of a file. Decoding never replaces a byte.
 *
 * @param markLength the bytes of the byte-order mark
 * @param ground what the charset rests on
 */
record Encoding(Charset charset, int markLength, Ground ground) {
  enum Ground {
    /** An option or a mark. */
    STATED,
    GUESSED,
    /** The start of the file shows that the guess holds for ASCII at most. */
    REFUTED
  }

  private static final Charset WINDOWS = Charset.forName("windows-1252");
  private static final Pattern SWITCH_OF_SCRIPT = Pattern.compile("\\x1B\\$[@B(]|\\x1B\\$\\)[A-H]");
  private static final char REPLACEMENT = '\uFFFD';

  static Encoding detect(byte[] sample, Option<Charset> given) {
    for (Charset marked :
        List.of(
            UTF_8,
            Charset.forName("UTF-32LE"),
            Charset.forName("UTF-32BE"),
            StandardCharsets.UTF_16LE,
            StandardCharsets.UTF_16BE)) {
      byte[] mark = "\uFEFF".getBytes(marked);
      if (Arrays.equals(mark, Arrays.copyOf(sample, Math.min(mark.length, sample.length)))) {
        return new Encoding(marked, mark.length, Ground.STATED);
      }
    }
    if (given.isDefined()) {
      return new Encoding(given.get(), 0, Ground.STATED);
    }
    if (sample.length > 1 && (sample[0] == 0) != (sample[1] == 0)) {
      return new Encoding(
          sample[0] == 0 ? StandardCharsets.UTF_16BE : StandardCharsets.UTF_16LE,
          0,
          Ground.GUESSED);
    }
    if (isAscii(sample, 0, sample.length)) {
      return new Encoding(UTF_8, 0, Ground.GUESSED);
    }
    // A file with both sound and broken UTF-8 is taken as UTF-8, so that it fails at the broken
    // part and is not garbled in the rest.
    CharBuffer text = CharBuffer.allocate(sample.length);
    UTF_8
        .newDecoder()
        .onMalformedInput(CodingErrorAction.REPLACE)
        .decode(ByteBuffer.wrap(sample), text, sample.length < TextFile.SAMPLE);
    String decoded = text.flip().toString();
    boolean windows =
        decoded.indexOf(REPLACEMENT) >= 0
            && !new String(sample, StandardCharsets.ISO_8859_1).contains("\u00EF\u00BF\u00BD")
            && decoded.chars().noneMatch(c -> c > 0x7F && c != REPLACEMENT);
    return new Encoding(
        windows ? WINDOWS : UTF_8,
        0,
        windows && CodePages.looksForeign(new String(sample, WINDOWS))
            ? Ground.REFUTED
            : Ground.GUESSED);
  }

  private static boolean isAscii(byte[] bytes, int start, int end) {
    int all = 0;
    for (int at = start; at < end; at++) {
      all |= bytes[at];
    }
    return all >= 0;
  }

  /**
   * Whether a byte that looks like ASCII always is. Other files are converted to UTF-8 before they
   * are cut.
   */
  boolean isBytewise() {
    return charset.equals(UTF_8)
        || (charset.canEncode()
            && charset.newEncoder().maxBytesPerChar() == 1
            && Arrays.equals(",\"\n".getBytes(charset), ",\"\n".getBytes(UTF_8)));
  }

  /** The encoding of the converted bytes. */
  Encoding bytewise() {
    return isBytewise() ? this : new Encoding(UTF_8, 0, Ground.STATED);
  }

  String decode(byte[] bytes, int start, int end) throws Misfit {
    String text = decodeRoughly(bytes, start, end);
    if (ground == Ground.STATED) {
      if (text.indexOf(REPLACEMENT) >= 0 && !isValid(charset, bytes, start, end)) {
        throw Misfit.of("is not in " + charset);
      }
    } else if (refutes(text, bytes, start, end)) {
      throw Misfit.ambiguous(
          "is not in "
              + charset
              + ", by this text or that at the start of the file. Name its charset(...), or save"
              + " the file as UTF-8");
    }
    return text;
  }

  /** ISO 2022 is all ASCII, with a sequence that switches to another script. */
  private boolean refutes(String text, byte[] bytes, int start, int end) {
    if (text.indexOf(0x1B) >= 0 && SWITCH_OF_SCRIPT.matcher(text).find()) {
      return true;
    }
    if (!charset.equals(WINDOWS)) {
      return text.indexOf(REPLACEMENT) >= 0 && !isValid(charset, bytes, start, end);
    }
    return !isAscii(bytes, start, end)
        && (ground == Ground.REFUTED
            || CodePages.looksForeign(text)
            || isValid(UTF_8, bytes, start, end));
  }

  String decodeRoughly(byte[] bytes, int start, int end) {
    return new String(bytes, start, end - start, charset);
  }

  private static boolean isValid(Charset charset, byte[] bytes, int start, int end) {
    return !charset
        .newDecoder()
        .decode(ByteBuffer.wrap(bytes, start, end - start), CharBuffer.allocate(end - start), true)
        .isError();
  }
}
