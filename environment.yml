# For Binder, and for conda on Windows. The versions are all in requirements.txt.
name: archies-law
channels:
  - conda-forge
dependencies:
  - python=3.11
  - pip
  - pip:
      - -r requirements.txt
      - -e .
