package dev.starframe.io;

import dev.starframe.fault.PipelineException;
import dev.starframe.internal.storage.TableName;
import dev.starframe.internal.storage.jdbc.JdbcTable;
import dev.starframe.internal.util.Passwords;
import java.util.HashMap;
import java.util.Map;

/**
 * The connection settings of a database: a JDBC URL and properties. It is immutable and opens no
 * connection itself. The JDBC driver must be on the class path. The password appears in no message,
 * plan or {@code toString()}.
 *
 * <pre>{@code
 * Database shop = Database.at("jdbc:postgresql://db/shop")
 *     .login("reader", System.getenv("DB_PASSWORD"));
 * var countries = Sources.jdbc(Country_.tag(), shop, "countries").read(spark);
 * }</pre>
 */
public final class Database {
  private final String url;
  private final Map<String, String> properties;

  private Database(String url, Map<String, String> properties) {
    this.url = url;
    this.properties = Map.copyOf(properties);
  }

  /**
   * Returns the settings for the database at this JDBC URL.
   *
   * @throws PipelineException if the URL holds a password or another secret, since drivers repeat
   *     URLs in their errors. Pass it to {@link #login} or {@link #property} instead
   */
  public static Database at(String url) {
    if (Passwords.isInJdbcUrl(url)) {
      throw new PipelineException(
          "The JDBC URL holds a secret, which errors would show. Give it to login(...) or"
              + " property(...) instead.");
    }
    return new Database(url, Map.of());
  }

  /** Returns a copy that connects with this user and password. */
  public Database login(String user, String password) {
    return property("user", user).property("password", password);
  }

  /**
   * Returns a copy with a property of the driver, or an option of Spark's JDBC source such as
   * {@code fetchsize}.
   */
  public Database property(String name, String value) {
    var more = new HashMap<>(properties);
    more.put(name, value);
    return new Database(url, more);
  }

  JdbcTable table(String name) {
    return new JdbcTable(url, properties, TableName.parse(name));
  }

  @Override
  public String toString() {
    return JdbcTable.urlWithoutOptions(url);
  }
}
