"""Views of results: terminal, LaTeX, HTML, Markdown and plots."""
