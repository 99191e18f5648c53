"""The lessons as a static site. Python computes all that it can show, and assets/js/course only looks that up."""
