@echo off
rem Sets up .venv, then starts the dashboard. Arguments are passed on.
setlocal
if defined PYTHON goto start
set PYTHON=python
where /q py && set PYTHON=py
:start
"%PYTHON%" "%~dp0tasks.py" run %*
set STATUS=%errorlevel%
if %STATUS%==9009 echo Install Python 3.11 or later from python.org, then try again.
rem After a double click, the window would close on the message.
if not %STATUS%==0 if "%~1"=="" pause
exit /b %STATUS%
