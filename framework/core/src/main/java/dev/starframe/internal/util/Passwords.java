package dev.starframe.internal.util;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.starframe.fault.PipelineException;
import io.vavr.control.Try;
import java.net.URLDecoder;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Finds passwords and other secrets in paths and JDBC URLs, which other libraries repeat in their
 * errors.
 */
public final class Passwords {
  /**
   * Matches {@code ://user:password@}. Digits and a slash after the colon are a port, unless the
   * file system takes passwords in its paths.
   */
  private static final Pattern IN_PATH =
      Pattern.compile(
          "(?is)(?:(?<=ftp|ftps|http|https|s3|s3a|s3n|gs|wasbs|wasb|abfss|abfs|oss|cos|cosn|obs|smb)://([^/:\\[]*):|://(?!\\[)([^/:]*)(?::(?!\\d{1,5}/)|%3a)).*(?:@|%40)");

  /** Matches a password in a path whose scheme or slashes are mistyped, and a signature. */
  private static final Pattern ELSEWHERE_IN_PATH =
      Pattern.compile(
          "(?is)^(?://|\\w{2,}:/?)[^/:\\[]+:(?!\\d{1,5}/)[^/]*@|[?&](?:sig|signature|password|token)=");

  private static final Pattern URL_IN_TEXT = Pattern.compile("\\w+://\\S+");

  private static final Pattern SECRET_OPTION =
      Pattern.compile(
          "(?i)(pass(word|wd|phrase)?\\d?|pwd|logdata|secret|token|credentials?|(api|access|private|encryption)[_-]?key)\\s*=(?!(true|false)([;&]|$))");

  /** An at sign in such an option belongs to a user's name. */
  private static final Pattern USER_OPTION =
      Pattern.compile("(?i)[?;&:][\\w.]*(user(name)?|email|uid|principal)=[^;&:/]*(?=[;&]|$)");

  private static final Pattern OPTION = Pattern.compile("[?;&][\\w.]+=[^;&]*");

  /**
   * Finds a password before the host: a colon that no port follows, a colon before an at sign, or
   * {@code user/password@}.
   */
  private static final Pattern USER_INFO =
      Pattern.compile(
          "//[^/\\[]*?:(?!\\d{1,5}(?:[/,;?:]|$))|//.*:.*@|:[^:/@]+/[^/].*@|^jdbc:(?!oracle)\\w+:[^:/@]+:[^:/@]+@");

  private static final Pattern ORACLE_LOGIN = Pattern.compile("(?i):oracle:\\w+:[^@/]+/");

  private Passwords() {}

  /** Returns a path that a user has given, and throws if it holds a password. */
  public static String requireNoneInPath(String location) {
    if (IN_PATH.matcher(location).find() || ELSEWHERE_IN_PATH.matcher(location).find()) {
      throw new PipelineException(
          "The path holds a password, or a port and an @ that look like one. Errors would show a"
              + " password, so give it in the settings of its file system instead.");
    }
    return location;
  }

  /** Removes the password from a path, such as a table's location. */
  public static String redacted(String location) {
    return IN_PATH.matcher(location).replaceFirst("://$1$2@");
  }

  /** Removes the password from each path in a message. */
  public static String redactedInText(String text) {
    return URL_IN_TEXT
        .matcher(text)
        .replaceAll(url -> Matcher.quoteReplacement(redacted(url.group())));
  }

  public static boolean isInJdbcUrl(String url) {
    String plain = Try.of(() -> URLDecoder.decode(url, UTF_8)).getOrElse(url);
    String withoutUser = USER_OPTION.matcher(plain).replaceAll("");
    return SECRET_OPTION.matcher(plain).find()
        || ORACLE_LOGIN.matcher(plain).find()
        || (withoutUser.contains("@")
            && USER_INFO.matcher(OPTION.matcher(withoutUser).replaceAll("")).find());
  }
}
