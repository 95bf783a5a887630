const PRIME = 2 ** 31 - 1;

/** Four independent numbers modulo 2^31 - 1: the values that content digests are made of. */
export class Sum {
  constructor(
    readonly a: number,
    readonly b: number,
    readonly c: number,
    readonly d: number,
  ) {}

  static parse(hex: string): Sum {
    const part = (i: number) => Number.parseInt(hex.slice(8 * i, 8 * i + 8), 16) | 0;
    return new Sum(part(0), part(1), part(2), part(3));
  }

  plus({ a, b, c, d }: Sum): Sum {
    return new Sum(add(this.a, a), add(this.b, b), add(this.c, c), add(this.d, d));
  }

  minus({ a, b, c, d }: Sum): Sum {
    return new Sum(wrap(this.a - a), wrap(this.b - b), wrap(this.c - c), wrap(this.d - d));
  }

  times({ a, b, c, d }: Sum): Sum {
    return new Sum(
      multiply(this.a, a),
      multiply(this.b, b),
      multiply(this.c, c),
      multiply(this.d, d),
    );
  }

  power(exponent: number): Sum {
    let result = ONE;
    for (let base: Sum = this, rest = exponent; rest > 0; rest >>>= 1, base = base.times(base)) {
      if (rest & 1) result = result.times(base);
    }
    return result;
  }

  toString(): string {
    const lanes = [this.a, this.b, this.c, this.d];
    return lanes.map((each) => each.toString(16).padStart(8, "0")).join("");
  }
}

export const ZERO = new Sum(0, 0, 0, 0);
export const ONE = new Sum(1, 1, 1, 1);

function wrap(value: number): number {
  // Without a branch, which could not be predicted.
  return (value + ((value >> 31) & PRIME)) | 0;
}

function add(x: number, y: number): number {
  return wrap((x - PRIME + y) | 0);
}

/** From a 32-bit word. It is never zero, so multiplying by a hash loses nothing. */
export function lane(word: number): number {
  const half = word >>> 1;
  return (half < PRIME - 1 ? half + 1 : half - PRIME + 2) | 0;
}

// The quotient comes from floating point, to within a half. The remainder is then small enough for
// the low 32 bits of the two products to give it exactly, so the result is the same on any machine.
function multiply(x: number, y: number): number {
  const quotient = (x * y * (1 / PRIME) + 0.5) | 0;
  return wrap((Math.imul(x, y) - Math.imul(quotient, PRIME)) | 0);
}
