// Series that are exact enough for control signals, and much cheaper than the standard library's functions.

/** 2 to the power of `x`, within 1e-8, for `x` of -1000 to 1000. */
export function exp2(x: f64): f64 {
  const whole = nearest<f64>(x);
  const y = (x - whole) * Math.LN2;
  const y2 = y * y;
  const low = 1 + y + y2 * (1.0 / 2 + y * (1.0 / 6));
  const high = 1.0 / 24 + y * (1.0 / 120) + y2 * (1.0 / 720 + y * (1.0 / 5040));
  return (low + y2 * y2 * high) * reinterpret<f64>((<i64>(<i32>whole + 1023)) << 52);
}

/** The sine of 0 to pi / 2, within 1e-7. */
export function sine(x: f64): f64 {
  const x2 = x * x;
  const x4 = x2 * x2;
  const high = 1.0 / 120 - x2 * (1.0 / 5040) + x4 * (1.0 / 362880 - x2 * (1.0 / 39916800));
  return x * (1 - x2 * (1.0 / 6) + x4 * high);
}

// The built-in min and max of floats pay for their rules on NaN, which no value here is.
export function lesser(a: f64, b: f64): f64 {
  return a < b ? a : b;
}

export function greater(a: f64, b: f64): f64 {
  return a > b ? a : b;
}
