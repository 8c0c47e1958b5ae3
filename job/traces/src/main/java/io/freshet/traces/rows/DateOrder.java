package io.freshet.traces.rows;

/** The order of the numbers in a date such as 03/04/2026. */
public enum DateOrder {
  DMY,
  MDY,
  YMD
}
