package dev.starframe.internal.storage;

import java.io.IOException;
import java.sql.SQLException;

/** The way of one write's rows into their target. */
public interface Delivery {
  /** Runs what leaves the target untouched. */
  void stage() throws IOException, SQLException;

  /** Changes the target, and checks that it holds the rows. */
  void commit() throws IOException, SQLException;

  /**
   * Finds out what a failed commit did, and finishes one that is half done. It throws if it can do
   * neither, and may be asked again.
   *
   * @return true if everything is written, and false if nothing is
   */
  boolean settle(Exception failure) throws IOException, SQLException;

  /** What the user must know and do if the write cannot be settled. */
  String advice();

  /** Removes the staged rows. */
  void discard() throws IOException, SQLException;
}
