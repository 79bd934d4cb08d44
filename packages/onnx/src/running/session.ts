import type { InferenceSession, Tensor as RuntimeTensor } from "onnxruntime-web";
import type { Program } from "portloom/program";
import { OnnxError } from "../errors.js";
import { writeOnnx } from "../file/write.js";
import { type Tensor, viewOf } from "../tensors/tensor.js";

/** Tensors by name. */
export type Tensors = Readonly<Record<string, Tensor>>;

type Runtime = typeof import("onnxruntime-web");

async function loadRuntime(): Promise<Runtime> {
  const runtime = await import("onnxruntime-web").catch((cause) => {
    throw new OnnxError(
      "missing-dependency",
      "Running a model needs onnxruntime-web. Run: npm install onnxruntime-web",
      { cause },
    );
  });
  // One thread gives the same sums each time, and leaves no workers behind. A caller's own choice stands.
  runtime.env.wasm.numThreads ??= 1;
  return runtime;
}

/** The runtime's exceptions say what went wrong, so its logging is turned off. */
const QUIET = { logSeverityLevel: 4 } as const;

async function running<Result>(verb: string, work: () => Promise<Result>): Promise<Result> {
  try {
    return await work();
  } catch (cause) {
    if (cause instanceof OnnxError) throw cause;
    const text = cause instanceof Error ? cause.message : String(cause);
    const reason = text
      .replace(/^.*?ERROR_MESSAGE: /s, "")
      .replace(/\s+/g, " ")
      .trim()
      .replace(/\.$/, "");
    throw new OnnxError("unrunnable", `onnxruntime cannot ${verb}: ${reason}.`, { cause });
  }
}

/** A model in onnxruntime, as it stands: the runtime's own rewriting is off. */
export class Session {
  private constructor(
    private readonly runtime: Runtime,
    private readonly session: InferenceSession,
  ) {}

  static async of(model: Program): Promise<Session> {
    const bytes = writeOnnx(model);
    const runtime = await loadRuntime();
    const options = { ...QUIET, graphOptimizationLevel: "disabled" } as const;
    return new Session(
      runtime,
      await running("load it", () => runtime.InferenceSession.create(bytes, options)),
    );
  }

  run(inputs: Tensors): Promise<Tensors> {
    return running("run it", async () => {
      const feeds = Object.entries(inputs).map(([name, value]) => [name, this.toRuntime(value)]);
      const outputs = await this.session.run(Object.fromEntries(feeds), QUIET);
      return Object.fromEntries(
        Object.entries(outputs).map(([name, value]) => [name, fromRuntime(value)]),
      );
    });
  }

  release(): Promise<void> {
    return this.session.release();
  }

  private toRuntime(value: Tensor): RuntimeTensor {
    const { type, shape, strings } = value;
    const data = strings?.map((text) => new TextDecoder().decode(text)) ?? viewOf(value);
    return new this.runtime.Tensor(type as RuntimeTensor.Type, data as never, shape);
  }
}

function fromRuntime({ type, dims, data }: RuntimeTensor): Tensor {
  const shape = [...dims];
  if (Array.isArray(data))
    return { type: "string", shape, strings: data.map((text) => new TextEncoder().encode(text)) };
  return {
    type: type as Tensor["type"],
    shape,
    bytes: new Uint8Array(data.buffer, data.byteOffset, data.byteLength),
  };
}

/** Runs a model once in onnxruntime-web, which you install. */
export async function runModel(model: Program, inputs: Tensors): Promise<Tensors> {
  const session = await Session.of(model);
  try {
    return await session.run(inputs);
  } finally {
    await session.release();
  }
}
