"""Files for people and machines. Importing a module here may load a heavy library."""
