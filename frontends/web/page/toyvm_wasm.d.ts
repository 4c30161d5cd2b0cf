// What frontends/wasm exports. `cargo xtask site` writes the module itself.

export default function load(): Promise<unknown>;

export class Workbench {
  constructor(seed: bigint);
  answer(route: string, body: Uint8Array): { status: number; text: string; free(): void };
}
