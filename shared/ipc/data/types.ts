export interface ServerView {
  host: string;
  port: number;
  database: string;
  user: string;
}
