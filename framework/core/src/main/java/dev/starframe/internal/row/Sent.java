package dev.starframe.internal.row;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.ObjectInputStream;
import java.io.Serializable;
import org.apache.commons.lang3.SerializationUtils;

/**
 * A value on its way to or from a task. Spark sends data by the session's serializer, and Kryo
 * fails at records.
 */
public final class Sent<T> implements Serializable {
  private final byte[] bytes;

  /** The value must be serializable. */
  public Sent(T value) {
    this.bytes = SerializationUtils.serialize((Serializable) value);
  }

  @SuppressWarnings("unchecked") // The constructor has written a T.
  public T get() {
    return (T) read(bytes);
  }

  /** The stream is made here, so that it finds classes by this library's loader. */
  public static Object read(byte[] bytes) {
    try (var in = new ObjectInputStream(new ByteArrayInputStream(bytes))) {
      return in.readObject();
    } catch (IOException | ClassNotFoundException e) {
      throw new IllegalStateException(e);
    }
  }
}
