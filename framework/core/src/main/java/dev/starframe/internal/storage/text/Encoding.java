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

/**
 * The charset of a file. Decoding never replaces a byte.
 *
 * @param markLength the bytes of the byte-order mark
 * @param guessed whether neither an option nor a mark gave the charset
 */
record Encoding(Charset charset, int markLength, boolean guessed) {
  private static final Charset WINDOWS = Charset.forName("windows-1252");
  private static final int NO_BREAK_SPACE = 0xA0;
  private static final int LONGEST_WESTERN_RUN = 3;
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
        return new Encoding(marked, mark.length, false);
      }
    }
    if (given.isDefined()) {
      return new Encoding(given.get(), 0, false);
    }
    if (sample.length > 1 && (sample[0] == 0) != (sample[1] == 0)) {
      return new Encoding(
          sample[0] == 0 ? StandardCharsets.UTF_16BE : StandardCharsets.UTF_16LE, 0, true);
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
    return new Encoding(windows ? WINDOWS : UTF_8, 0, true);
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
    return isBytewise() ? this : new Encoding(UTF_8, 0, false);
  }

  String decode(byte[] bytes, int start, int end) throws Misfit {
    String text = decodeRoughly(bytes, start, end);
    boolean wrong =
        text.indexOf(REPLACEMENT) >= 0
            ? !isValid(charset, bytes, start, end)
            : guessed && charset.equals(WINDOWS) && looksForeign(bytes, start, end);
    if (wrong) {
      throw guessed
          ? Misfit.ambiguous(
              "is not in "
                  + charset
                  + ", as the start of the file suggests. Name its charset(...), or save the file"
                  + " in one")
          : Misfit.of("is not in " + charset);
    }
    return text;
  }

  String decodeRoughly(byte[] bytes, int start, int end) {
    return new String(bytes, start, end - start, charset);
  }

  /**
   * Western text has no long runs of letters beyond ASCII, as Cyrillic or Korean has, and is no
   * valid UTF-8.
   */
  private static boolean looksForeign(byte[] bytes, int start, int end) {
    int longestRun = 0;
    for (int at = start, run = 0; at < end; at++) {
      run = Byte.toUnsignedInt(bytes[at]) > NO_BREAK_SPACE ? run + 1 : 0;
      longestRun = Math.max(longestRun, run);
    }
    return longestRun > LONGEST_WESTERN_RUN
        || (longestRun > 0 && isValid(UTF_8, bytes, start, end));
  }

  private static boolean isValid(Charset charset, byte[] bytes, int start, int end) {
    return !charset
        .newDecoder()
        .decode(ByteBuffer.wrap(bytes, start, end - start), CharBuffer.allocate(end - start), true)
        .isError();
  }
}
