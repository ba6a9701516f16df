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
# Variables and not flags, so that `docker run -e` can change them.
ENV STREAMLIT_SERVER_ADDRESS=0.0.0.0 STREAMLIT_SERVER_PORT=8501 STREAMLIT_SERVER_HEADLESS=true
HEALTHCHECK --interval=30s --timeout=5s --start-period=20s \
    CMD ["python", "-c", "import os, posixpath, urllib.request as web; get = os.environ.get; web.build_opener(web.ProxyHandler({})).open('http://127.0.0.1:' + posixpath.join(get('STREAMLIT_SERVER_PORT'), get('STREAMLIT_SERVER_BASE_URL_PATH', '').strip('/'), '_stcore/health'))"]
CMD ["python", "-m", "mfa"]
