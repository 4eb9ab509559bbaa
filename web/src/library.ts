// The page's end of the worker.

import { LARGEST_FILE_MIB } from "./protocol";
import type { Calls, Failure, Message, Reply, Request } from "./protocol";

const FAILURES: Record<Failure, [cause: string, cure: string]> = {
  "not-loaded": [
    "the converter could not be loaded",
    "check your connection and reload the page; it needs a browser that allows WebAssembly",
  ],
  unreadable: [
    "the file cannot be read: it is a folder, or has been moved or saved since you chose it",
    "press “Choose scores”, and choose it again",
  ],
  "too-large": [
    `the file is larger than the ${LARGEST_FILE_MIB} MiB that this page takes`,
    "split the score into movements, and choose those",
  ],
  crashed: [
    "the converter stopped, most likely because the browser ran out of memory",
    "split the score into movements, and choose those",
  ],
};

/** Explains why a call failed. */
export function failureMessage(error: unknown): Message {
  const code = error instanceof CallError ? error.failure : "crashed";
  const [cause, cure] = FAILURES[code];
  return { severity: "error", code, cause, cure };
}

class CallError extends Error {
  constructor(readonly failure: Failure) {
    super(failure);
  }
}

let worker: Worker | undefined;
let lastCall: Promise<unknown> = Promise.resolve();

function send(request: Request): Promise<Reply> {
  const current = (worker ??= new Worker(new URL("./worker.ts", import.meta.url), {
    type: "module",
  }));
  return new Promise((resolve) => {
    current.onmessage = (event: MessageEvent<Reply>) => {
      resolve(event.data);
    };
    current.onerror = () => {
      resolve({ failure: "not-loaded" });
    };
    current.postMessage(request);
  });
}

/** Calls the worker. Calls run one at a time, so that one that crashes takes no other with it. */
export function call<Name extends keyof Calls>(
  name: Name,
  ...parameters: Parameters<Calls[Name]>
): ReturnType<Calls[Name]> {
  const result = lastCall.then(async () => {
    const reply = await send({ name, parameters });
    if ("value" in reply) return reply.value;
    if (reply.failure === "crashed" || reply.failure === "not-loaded") {
      // After a trap, the module's memory is in no known state.
      worker?.terminate();
      worker = undefined;
    }
    throw new CallError(reply.failure);
  });
  lastCall = result.catch(() => undefined);
  return result as ReturnType<Calls[Name]>;
}
