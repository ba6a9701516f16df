FROM python:3.13-slim

ENV PYTHONUNBUFFERED=1 PIP_NO_CACHE_DIR=1 MFA_DATA_DIR=/data
WORKDIR /app

COPY requirements.txt .
RUN pip install -r requirements.txt \
    && useradd --create-home --uid 10001 mfa \
    && install -d -o mfa -g mfa /data

COPY app.py .
COPY .streamlit .streamlit
COPY mfa mfa
COPY pages pages
COPY data data

USER mfa
VOLUME /data
EXPOSE 8501
HEALTHCHECK --interval=30s --timeout=5s --start-period=20s \
    CMD ["python", "-c", "import urllib.request; urllib.request.urlopen('http://127.0.0.1:8501/_stcore/health')"]
CMD ["python", "-m", "mfa", "--address", "0.0.0.0", "--port", "8501"]
