package dev.starframe.internal.storage.text;

import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Tells text of another code page, which was decoded as Windows-1252, by what no Western language
 * writes.
 */
final class CodePages {
  private static final String LOWER = "[a-z\\u00DF-\\u00F6\\u00F8-\\u00FF\\u0153\\u0161\\u017E]";
  private static final String LETTER = "[\\p{Lu}" + LOWER + "]";
  private static final String TYPOGRAPHIC =
      "[\\u2018\\u2019\\u201C\\u201D\\u2026\\u2013\\u2014\\u00AB\\u00BB\\u2022\\u20AC]";
  private static final String OTHER = "[^\\p{ASCII}\\u00A0" + TYPOGRAPHIC + "]";

  private static final String NORDIC =
      "(?iu:[\\u00E4-\\u00E6\\u00F0\\u00F6\\u00F8\\u00FC\\u00FE\\u00FD\\u00E1\\u00F3])";
  private static final Pattern FOREIGN =
      Pattern.compile(
          String.join(
              "|",
              // A byte that Windows-1252 lacks.
              "\\uFFFD",
              // Cyrillic, Greek and East Asian words have no ASCII in them.
              OTHER + "(?:" + TYPOGRAPHIC + "{0,3}" + OTHER + "){3}",
              "(?<!" + LETTER + ")[\\u00C0-\\u00DD][\\u00E0-\\u00FF]{2}(?!" + LETTER + ")",
              "(?<!" + LETTER + ")(?!" + NORDIC + "{3})[\\u00C0-\\u00FF]{3}(?!" + LETTER + ")",
              // Opening signs and bare accents at the end of a letter, as in DOS and Central
              // European text.
              "(?<="
                  + LETTER
                  + ")[\\u201A\\u201E\\u0192\\u02C6\\u02DC\\u00A8\\u00AF\\u00B8\\u00AC\\u00F7\\u2021\\u2039\\u00BF\\u00A1]",
              // Other signs inside a word.
              "(?<="
                  + LETTER
                  + ")[\\u201C\\u201D\\u2020\\u203A\\u00A2-\\u00A5\\u00A9\\u00B6\\u00B9\\u00BC-\\u00BE]"
                  + LOWER,
              "(?<=[\\p{Lu}]|" + LETTER + LOWER + ")\\u00B3" + LOWER + "(?:" + LOWER + "|\\b)",
              "(?<=" + LETTER + ")\\u00B1" + LOWER + "{2}|(?<=" + LETTER + "{2})\\u00B1" + LOWER,
              "(?<=\\p{Lu}" + LOWER + "{3})\\u00B3",
              "[\\u00A3\\u00AF](?:[\\u00E0-\\u00FF]|[a-z]{4})",
              // The small letters of Mac Roman are capitals here.
              "(?<=" + LOWER + ")[\\u0160\\u017D\\u0178\\u0152]",
              "(?<=" + LETTER + ")[\\u0160\\u017D\\u0178]" + LOWER));

  private CodePages() {}

  static boolean looksForeign(String text) {
    Matcher foreign = FOREIGN.matcher(text).useTransparentBounds(true);
    for (int at = 0; at < text.length(); at++) {
      if (text.charAt(at) > 0x7F && foreign.region(at, text.length()).lookingAt()) {
        return true;
      }
    }
    return false;
  }
}
