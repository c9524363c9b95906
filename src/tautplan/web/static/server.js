// Requests to the server. Their addresses are relative, so they carry the token.

const GONE = "Tautplan does not answer. If it was ended, run tautplan serve again and open the address that it prints.";

export class Refusal extends Error {
  constructor(message, status) {
    super(message);
    this.status = status;
  }
}

export async function get(path, options) {
  let response;
  try {
    response = await fetch(path, options);
  } catch {
    throw new Refusal(GONE);
  }
  if (!response.ok) throw new Refusal(await response.text(), response.status);
  return response.json();
}

export const post = (path, body) => get(path, { method: "POST", body });
