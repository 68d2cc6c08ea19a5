"""What happens to a wrong answer: it is saved, repeated, shrunk and replayed."""
