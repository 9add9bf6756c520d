/** The goals {@code declare} and {@code check}. Their classes are no API. */
@NullMarked
package dev.starframe.maven;

import org.jspecify.annotations.NullMarked;
