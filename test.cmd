@echo off
rem Sets up .venv, then runs the linters and all tests. Arguments are passed on.
setlocal
if defined PYTHON goto start
set PYTHON=python
where /q py && set PYTHON=py
:start
"%PYTHON%" "%~dp0tasks.py" test %*
set STATUS=%errorlevel%
if %STATUS%==9009 echo Install Python 3.11 or later from python.org, then try again.
exit /b %STATUS%
