import type { Context } from '../../context/context.ts';
import { strong } from '../../core/text.ts';
import { APPROVAL_HINT, seekApproval } from '../approval/approvals.ts';
import { readProject } from './read.ts';

/** What the project adds to the commit prompt, as written. Text that is not approved is left out, with a warning. */
export async function approvedPromptAppendix(context: Context): Promise<string | undefined> {
  const { promptAppendices } = await readProject(context);
  const refused = await seekApproval(context, promptAppendices);
  for (const { file } of refused)
    context.report.warn(`Left out ${strong('template-append')} of ${file}, which is not approved`, APPROVAL_HINT);
  const texts = promptAppendices.filter((appendix) => !refused.includes(appendix)).map(({ text }) => text.trim());
  return texts.join('\n\n') || undefined;
}
