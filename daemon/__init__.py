"""What a person starts: the command line, the site, the scheduler and the supervisor."""
