import type { Context } from '../../context/context.ts';
import { invalidSetting } from '../../context/settings.ts';
import { tolerate } from '../../core/failure.ts';
import { byteSize, listed, plural, strong } from '../../core/text.ts';
import { type Ask, connect } from '../../models/ask.ts';
import { chooseModel } from '../../models/choose.ts';
import { ModelFailure } from '../../models/failure.ts';
import type { Model, ModelOf } from '../../models/model.ts';
import { approvedPromptAppendix } from '../../project/config/template-append.ts';
import { extractMessage } from '../reply/extract.ts';
import { NO_MESSAGE, type Reading, type Reply } from '../reply/read.ts';
import type { Material } from './gather-material.ts';
import type { MessageJob } from './kinds-of-message.ts';
import { buildPrompt, type Prompt, type PromptPlan } from './prompt.ts';
import { warmUpMasking, warmUpReplyChecks } from './warm-up.ts';

interface WriteOptions {
  /** `--model` */
  model?: string;
  /** Shows the prompt, the request and the reply. */
  debug?: boolean;
  /** Without this, `builtin` stands in for a failing model that the user did not choose. */
  noFallback?: boolean;
}

export interface Written<T> {
  value: T;
  model: string;
  masked: string[];
}

/** The prompt's limit is lower for a local model, which must hold its whole context in this machine's memory. */
const LOCAL_PROMPT_BYTES = 24_000;

/** The one pipeline behind commits, squashes, splits, pull requests, summaries and the hook. */
export async function writeMessage<T>(
  context: Context,
  material: Material,
  job: MessageJob<T>,
  options: WriteOptions = {},
): Promise<Written<T>> {
  const { report } = context;
  const model = chooseModel(context, options.model);
  if (model.kind !== 'builtin') {
    try {
      report.info(`Asking ${strong(model.name)}`);
      return await writeWithModel(context, material, job, model, options);
    } catch (error) {
      if (model.chosenByUser || options.noFallback || !(error instanceof ModelFailure)) throw error;
      report.warn(error.message, 'To choose a model yourself, run git config worktree-llm.model <model>');
    }
  }
  report.info(`Writing from the diff with ${strong('builtin')}: no model is used`);
  return { value: job.builtin(material), model: 'builtin', masked: [] };
}

/** The prompt that `writeMessage` would send first. */
export async function firstPrompt<T>(
  context: Context,
  material: Material,
  job: MessageJob<T>,
  model?: string,
): Promise<string> {
  const plan = await planOf(context, material, job);
  const prompt = await requirePrompt(context, plan, limitOf(context, chooseModel(context, model)));
  warnOfUnseen(context, material, prompt);
  return prompt.text;
}

async function writeWithModel<T>(
  context: Context,
  material: Material,
  job: MessageJob<T>,
  model: ModelOf<'api' | 'cli' | 'command'>,
  { debug }: WriteOptions,
): Promise<Written<T>> {
  const { report } = context;
  const plan = await planOf(context, material, job);
  warmUpMasking();
  const prompt = await requirePrompt(context, plan, limitOf(context, model));
  warnOfUnseen(context, material, prompt);
  const show = (title: string, text: string): void => {
    report.info(title);
    report.quote(text);
  };

  const ask = await connect(context, model, debug ? show : undefined);
  const read = (reply: Reply): Exclude<Reading<T>, { kind: 'failed' }> => {
    const reading = job.read(reply, material);
    if (reading.kind === 'failed') throw new ModelFailure(reading.code, model, reading.reason);
    return reading;
  };

  setTimeout(warmUpReplyChecks);
  const first = await askShrinking(context, model, ask, plan, prompt);
  let reading = read(first.reply);
  if (reading.problems.length > 0) {
    const retry = secondPlan(plan, first.reply, reading.problems);
    try {
      const again = await requirePrompt(context, retry, first.limit ?? limitOf(context, model));
      const second = read((await askShrinking(context, model, ask, retry, again)).reply);
      const isBetter = second.kind === 'usable' && second.problems.length <= reading.problems.length;
      if (isBetter || reading.kind === 'unusable') reading = second;
    } catch (error) {
      // If the second request fails, a first reply that only broke a rule of style is still used.
      if (reading.kind === 'unusable') throw error;
      tolerate(error);
    }
  }
  const faults = reading.problems.join(' ');
  if (reading.kind === 'unusable') {
    const code = job.template === 'split' ? 'invalid_plan' : 'model_empty';
    throw new ModelFailure(code, model, `both its replies ignored this instruction: ${faults}`);
  }
  if (faults) report.warn(`${strong(model.name)} did not follow this: ${faults}`);
  const value = faults && job.mend ? job.mend(reading.value, material) : reading.value;
  return { value, model: model.name, masked: prompt.masked };
}

/**
 * The plan for the second request, which normally adds a correction. A model that wrote no message at all is usually
 * too small for the prompt, so it gets a shorter prompt instead.
 */
function secondPlan(plan: PromptPlan, reply: Reply, problems: string[]): PromptPlan {
  if (plan.template === 'commit-message' && problems.includes(NO_MESSAGE)) {
    return { ...plan, template: 'one-sentence', appendix: undefined };
  }
  return { ...plan, correction: { reply: extractMessage(reply.text), problems } };
}

/** Halves the prompt each time that the model finds it too long. The result's `limit` is the size that was accepted. */
async function askShrinking(
  context: Context,
  model: Model,
  ask: Ask,
  plan: PromptPlan,
  prompt: Prompt,
  limit?: number,
): Promise<{ reply: Reply; limit?: number }> {
  try {
    const text = await context.report.during(`Waiting for ${strong(model.name)}`, () => ask(prompt.text));
    return { reply: { text, instructions: prompt.instructions }, limit };
  } catch (error) {
    if (!(error instanceof ModelFailure) || error.code !== 'model_overflow') throw error;
    const half = Math.floor(Buffer.byteLength(prompt.text) / 2);
    const shorter = await buildPrompt(context, plan, half);
    if (!shorter) throw error;
    context.report.info(`The prompt is too long for ${strong(model.name)}; trying ${byteSize(half)}`);
    return askShrinking(context, model, ask, plan, shorter, half);
  }
}

async function planOf<T>(
  context: Context,
  material: Material,
  { template, changes }: MessageJob<T>,
): Promise<PromptPlan> {
  return { template, changes, material, appendix: await approvedPromptAppendix(context) };
}

function limitOf({ settings }: Context, model: Model): number {
  const isLocal = model.kind === 'api' && model.provider === 'ollama';
  return isLocal && !settings.isSet('maxPromptBytes') ? LOCAL_PROMPT_BYTES : settings.get('maxPromptBytes');
}

async function requirePrompt(context: Context, plan: PromptPlan, limit: number): Promise<Prompt> {
  const prompt = await buildPrompt(context, plan, limit);
  if (!prompt) {
    const parts = plan.changes ? `the instructions and a list of ${plan.changes.length} changes` : 'the instructions';
    throw invalidSetting('maxPromptBytes', String(limit), `large enough for ${parts}`);
  }
  return prompt;
}

/** Tells the user what the model will not see. */
function warnOfUnseen({ report }: Context, { files }: Material, prompt: Prompt): void {
  const secrets = files.filter(({ kind }) => kind === 'secret').map(({ path }) => path);
  if (secrets.length > 0)
    report.warn(`The model sees only the name of ${strong(listed(secrets))}, which may be secret`);
  if (prompt.masked.length > 0) report.warn(`Masked what looks like a secret in ${strong(listed(prompt.masked))}`);
  if (prompt.shortened > 0) report.info(`Shortened the diff of ${plural(prompt.shortened, 'file')} to fit the prompt`);
}
