/** A retailer's nightly load of a warehouse. */
@NullMarked
package dev.starframe.examples.retail;

import org.jspecify.annotations.NullMarked;
