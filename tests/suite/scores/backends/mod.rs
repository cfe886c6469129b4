//! Each way to answer a question.

mod lanes;
mod seeded;
mod sizes;
mod spellings;
mod states;
