/** Sends messages from the extension page in which `evaluate` runs code. A refusal or no answer is thrown. */
export const messengerOf = (evaluate) => async (type, payload) => {
  const outcome = await evaluate((message) => chrome.runtime.sendMessage(message), { type, payload });
  if (!outcome?.ok) throw new Error(outcome?.message ?? `Nothing answered ${type}`);
  return outcome.value;
};
