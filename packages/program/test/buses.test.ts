import fc from "fast-check";
import { groupBits, packBits, unpackBits } from "portloom/program";
import { expect, test } from "vitest";

test("a bus of any width, with gaps and in any order, stands for the sum of its bits", () => {
  const bit = fc.record({ index: fc.nat(300), isSet: fc.boolean() });
  const buses = fc.uniqueArray(bit, {
    selector: ({ index }) => index,
    minLength: 2,
    size: "large",
  });
  const check = (bits) => {
    const [bus] = groupBits(bits.map(({ index }) => ({ name: `a[${index}]` })));
    const sum = bits.reduce(
      (sum, { index, isSet }) => sum + BigInt(isSet) * 2n ** BigInt(index),
      0n,
    );
    expect(packBits(bus, (position) => bits[position].isSet)).toBe(sum);
    expect(unpackBits(bus, sum)).toEqual(bus.bits.map(({ position }) => bits[position].isSet));
  };
  fc.assert(fc.property(buses, check));
});
