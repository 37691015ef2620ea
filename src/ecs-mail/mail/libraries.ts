/* eslint-disable @typescript-eslint/no-require-imports -- loaded on first use, since most gateways send no mail */

export const nodemailer = (): typeof import('nodemailer') => require('nodemailer') as typeof import('nodemailer');
export const imapflow = (): typeof import('imapflow') => require('imapflow') as typeof import('imapflow');
export const postalMime = (): typeof import('postal-mime') => require('postal-mime') as typeof import('postal-mime');
