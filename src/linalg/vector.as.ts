import { Doubles } from "../compute/arrays.as";

export function dot(begin: i32, end: i32, x: Doubles, y: Doubles): f64 {
  let even = f64x2.splat(0);
  let odd = f64x2.splat(0);
  let i = begin;
  for (; i + 4 <= end; i += 4) {
    even = f64x2.add(even, f64x2.mul(v128.load(x.at(i)), v128.load(y.at(i))));
    odd = f64x2.add(odd, f64x2.mul(v128.load(x.at(i), 16), v128.load(y.at(i), 16)));
  }
  const pairs = f64x2.add(even, odd);
  let sum = f64x2.extract_lane(pairs, 0) + f64x2.extract_lane(pairs, 1);
  for (; i < end; i++) sum += x[i] * y[i];
  return sum;
}

export function sum(begin: i32, end: i32, x: Doubles): f64 {
  let total: f64 = 0;
  for (let i = begin; i < end; i++) total += x[i];
  return total;
}

/** The largest a x[i] that is not NaN. */
export function largestMultiple(count: i32, a: f64, x: Doubles): f64 {
  let largest: f64 = -Infinity;
  for (let i = 0; i < count; i++) if (a * x[i] > largest) largest = a * x[i];
  return largest;
}

/** z = a x + b y */
export function combine(begin: i32, end: i32, a: f64, x: Doubles, b: f64, y: Doubles, z: Doubles): void {
  const aPair = f64x2.splat(a);
  const bPair = f64x2.splat(b);
  let i = begin;
  for (; i + 2 <= end; i += 2) {
    v128.store(z.at(i), f64x2.add(f64x2.mul(aPair, v128.load(x.at(i))), f64x2.mul(bPair, v128.load(y.at(i)))));
  }
  if (i < end) z[i] = a * x[i] + b * y[i];
}
