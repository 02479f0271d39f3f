import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';

export const OPERATOR_TOKEN = 'operator-token-of-the-console-tests-5f1c9a7e';

export interface Program {
  /** The first group of a pattern in what it printed while starting. */
  printed: (pattern: RegExp) => string;
  /** Stops it, and starts it again in the same folder. */
  restart: (args: string[], ready: RegExp) => Promise<void>;
  stop: () => Promise<void>;
}

/** Runs the program that an environment variable names, in a folder of its own, until `ready`. */
export async function start(
  variable: string,
  args: string[],
  ready: RegExp,
  settings: Record<string, string> = {},
): Promise<Program> {
  const path = process.env[variable];
  if (!path) throw new Error(`Set ${variable}. See docs/console.md.`);
  const cwd = mkdtempSync(join(tmpdir(), 'grantline-console-'));
  let output = '';
  const launch = async (args: string[], ready: RegExp) => {
    // Nothing else is inherited, so that no setting of the developer's reaches it.
    const child = spawn(resolve(path), args, { cwd, env: { PATH: process.env.PATH, ...settings } });
    const closed = once(child, 'close');
    output = '';
    await new Promise<void>((started, failed) => {
      for (const stream of [child.stdout, child.stderr]) {
        stream.setEncoding('utf8').on('data', (text: string) => {
          output += text;
          if (ready.test(output)) started();
        });
      }
      closed.then(() => failed(new Error(`${path} ended:\n${output}`)), failed);
    });
    return async () => {
      child.kill();
      await closed;
    };
  };
  let end = await launch(args, ready);
  return {
    printed(pattern) {
      const found = pattern.exec(output)?.[1];
      if (!found) throw new Error(`${pattern} is not in:\n${output}`);
      return found;
    },
    async restart(args, ready) {
      await end();
      end = await launch(args, ready);
    },
    async stop() {
      await end();
      rmSync(cwd, { recursive: true });
    },
  };
}

export async function startGrantline(command: 'serve' | 'demo', args: string[] = []) {
  const ready = command === 'serve' ? /Set-up token: \S+\n/ : /Press Ctrl-C/;
  const listening = /listening on (\S+)/;
  const at = (address: string) => [command, '--listen', address, ...args];
  const program = await start('GRANTLINE_BIN', at('127.0.0.1:0'), ready, {
    ...(command === 'serve' && { GRANTLINE_OPERATOR_TOKEN: OPERATOR_TOKEN }),
  });
  const url = program.printed(listening);
  return { ...program, url, restart: () => program.restart(at(new URL(url).host), listening) };
}

export type Server = Awaited<ReturnType<typeof startGrantline>>;
