import { defineType, type Type } from "portloom/program";
import { countOf, isTensor, type Tensor } from "../tensors/tensor.js";

/**
 * The value of an attribute. A whole number is written as an integer, unless the standard has that attribute
 * as a float; `{ float }` insists on a float. `{ raw }` is an attribute of another kind, as it stood in its file.
 */
export type Attribute =
  | number
  | bigint
  | string
  | readonly (number | bigint)[]
  | readonly string[]
  | Tensor
  | { readonly float: number | readonly number[] }
  | { readonly raw: Uint8Array };

/** A node's attributes by name. An op that can have several outputs has their number as `$outputs`. */
export type Attributes = Readonly<Record<string, Attribute | undefined>>;

/** A tensor with no more elements than this is small: an analysis follows its values, and a trace keeps them. */
export const FEW_ELEMENTS = 64;
const FEW_BYTES = 1024;

/** The type of every wire of a model. Sequences, maps and optionals travel on such wires too. */
export const tensor: Type<Tensor> = defineType<Tensor>({ name: "tensor" });

function abridged(value: Tensor): Tensor {
  return countOf(value.shape) <= FEW_ELEMENTS ? value : { type: value.type, shape: value.shape };
}

export const tensorData: Type<Tensor> = defineType({
  name: "Tensor",
  is: isTensor,
  abridge: abridged,
});

export const attributesData: Type<Attributes> = defineType<Attributes>({
  name: "Attributes",
  is: (value) =>
    typeof value === "object" &&
    value !== null &&
    Object.getPrototypeOf(value) === Object.prototype,
  abridge(attributes) {
    const shorten = (value: Attributes[string]): Attributes[string] => {
      if (isTensor(value)) return abridged(value);
      const { length = 0 } = Object(Object(value).raw ?? value) as { length?: number };
      return length > FEW_BYTES ? { raw: new Uint8Array() } : value;
    };
    return Object.fromEntries(
      Object.entries(attributes).map(([name, value]) => [name, shorten(value)]),
    );
  },
});
