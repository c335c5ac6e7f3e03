/** Whether the text is one e-mail address, without a name. */
export const isAddress = (text: string): boolean => /^[\w.!#$%&'*+/=?^`{|}~-]+@[\p{L}\p{N}.-]+$/u.test(text);
